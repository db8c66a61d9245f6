package dev.formferry.launcher.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.operations.backup.Archive;
import dev.formferry.storage.records.Topic;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClientMoveIT {
    @AutoClose
    final Stack agency = new Stack();

    @AutoClose
    final Stack own = new Stack();

    @Test
    void aClientMovesWithItsFilesNotesAndWaitingMailAndWithNothingOfAnyOther() throws Exception {
        agency.settings.put("include", "sites/*.yml");
        agency.write(
                "sites/bakery.yml",
                "{clients: {bakery: {}}, forms: {jobs: {client: bakery, to: baker@example.test, uploads: true, fields: {email: unique}}}}");
        agency.write(
                "sites/clinic.yml",
                "{clients: {clinic: {}}, forms: {visits: {client: clinic, to: doctor@clinic.example}}}");
        agency.relay.start();
        agency.ingest(agency.site);
        Operator operator = agency.console("console");
        Node worker = agency.worker();
        agency.command("token", "create", "visits");
        operator.call("PUT", "/api/forms/shared", "{'client': 'bakery', 'to': 'baker@example.test'}")
                .expect(200);
        String sent = agency.site
                .upload("/f/jobs", "cv", Map.of("cv.txt", "kept".getBytes(UTF_8)))
                .id();
        operator.call("POST", "/api/submissions/" + sent + "/notes", "{'text': 'Ring back'}")
                .expect(200);
        operator.awaitState(sent, "sent");
        worker.close();
        String waiting = agency.site.submit("jobs", "email=a@visitor.example");
        String ofAnEarlierForm = agency.site.submit("shared");
        operator.call("PUT", "/api/forms/shared", "{'client': 'clinic', 'to': 'doctor@clinic.example'}")
                .expect(200);
        String others = agency.site.submit("visits", "message=A+clinic+matter");
        Path archive = agency.folder.resolve("bakery.tar.gz");
        Path nightly = agency.folder.resolve("nightly.tar.gz");

        assertThat(agency.command("backup", archive.toString(), "--client", "bakery")
                        .out())
                .contains("1 upload");
        agency.command("backup", nightly.toString());

        assertThat(agency.command("backup", nightly.toString(), "--client", "bakery")
                        .err())
                .contains("was left as it is");
        assertThat(agency.command("backup", archive.toString(), "--client", "bakry")
                        .err())
                .contains("\"bakery\"");
        assertThat(Archive.check(nightly).config()).containsKeys("sites/bakery.yml", "sites/clinic.yml");
        assertThat(Archive.check(archive).config()).containsOnlyKeys("formferry.yml");

        own.settings.put("clients", Map.of("bakery", Map.of()));
        own.forms("jobs: {client: bakery, to: baker@example.test, fields: {email: unique}}");
        assertThat(own.command("restore", archive.toString()).exit()).isZero();
        Operator owner = own.start().console("console");

        own.relay.awaitAll(List.of(waiting, ofAnEarlierForm));
        own.awaitIdle();
        assertThat(own.relay.ids()).containsExactlyInAnyOrder(waiting, ofAnEarlierForm);
        assertThat(owner.get("/api/submissions/" + sent + "/files/0").body()).isEqualTo("kept");
        assertThat(owner.submission(sent).toString()).contains("Ring back");
        assertThat(owner.get("/api/forms").json().propertyNames()).containsExactly("jobs");
        own.site.post("/f/jobs", "email=a@visitor.example").expect(422);
        assertThat(Stream.of(Topic.SUBMISSIONS, Topic.OUTCOMES, Topic.FORMS, Topic.WORKERS, Topic.ACTIVITY)
                        .flatMap(topic -> own.current(topic).entrySet().stream())
                        .map(record -> record.getKey() + new String(record.getValue(), UTF_8)))
                .noneMatch(record -> record.contains("clinic") || record.contains("visits") || record.contains(others));
    }
}
