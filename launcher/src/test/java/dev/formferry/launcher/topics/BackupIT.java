package dev.formferry.launcher.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BackupIT {
    private static final String FORMS = """
            contact: {to: owner@example.test, rate-limit: none, uploads: true, templates: {text: mails/owner.txt}}
            gone: {to: gone@example.test}
            busy: {to: busy@example.test}
            list: {to: owner@example.test, fields: {email: unique}}
            """;

    @AutoClose
    final Stack old = new Stack();

    @AutoClose
    final Stack fresh = new Stack();

    private final Path archive = old.folder.resolve("backup.tar.gz");

    @Test
    void aRunningInstallationMovesIntoAnotherAndOnlyWhatWasOwedIsSent() throws Exception {
        old.write("mails/owner.txt", "Own words");
        old.relay.onRecipient = recipient -> {
            if (!recipient.startsWith("owner")) {
                throw TestRelay.reply(recipient.startsWith("gone") ? "550 5.1.1 no such user" : "451 4.2.1 later");
            }
        };
        // This template is outside the old installation's folder.
        fresh.write("outside.html", "<p>Own words</p>");
        Path outside = fresh.folder.resolve("outside.html").toAbsolutePath().normalize();
        String forms = FORMS.replace("mails/owner.txt", "mails/owner.txt, html: '" + outside + "'");
        old.retry("1d", "1h").forms(forms).relay.start();
        old.ingest(old.site);
        Node worker = old.worker();
        old.command("token", "create", "contact");
        String dead = old.site.submit("gone");
        String retrying = old.site.submit("busy");
        String upload = old.site
                .upload("/f/contact", "cv", Map.of("cv.txt", "kept".getBytes(UTF_8)))
                .id();
        old.site.submit("list", "email=a@visitor.example");
        List<String> sent = old.site.submit("contact", 30);
        Stack.soon().until(() -> old.records(Topic.OUTCOMES).size() == 34);
        worker.close();
        forgetOffsetsOfOnePartition();
        List<String> owed = new ArrayList<>(old.site.submit("contact", 5));
        owed.add(retrying);
        assertThat(old.command("backup", archive.toString()).out()).contains("1 upload");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(archive)))
                .isEqualTo("rw-------");

        fresh.forms(FORMS.replace(", templates: {text: mails/owner.txt}", "")).start();
        String ownConfig = Files.readString(fresh.config);
        // A file where the uploads' folder belongs cuts the first run short.
        Files.writeString(fresh.folder.resolve("uploads"), "");
        assertThat(fresh.command("restore", archive.toString()).err())
                .contains("No mail is sent until you have run the restore again");
        fresh.awaitTrouble("restoring");
        owed.addAll(fresh.site.submit("contact", 70));
        Files.delete(fresh.folder.resolve("uploads"));
        assertThat(fresh.command("restore", archive.toString()).out())
                .contains("Restored", "formferry.yml.restored", "elsewhere, each under its full path");
        assertThat(fresh.folder.resolve("elsewhere" + outside)).hasContent("<p>Own words</p>");

        fresh.relay.awaitAll(owed);
        fresh.awaitIdle();
        assertThat(fresh.relay.ids()).containsExactlyInAnyOrderElementsOf(owed);
        assertThat(fresh.status().path("troubles").findValuesAsString("kind")).doesNotContain("records_lost");
        assertThat(fresh.config).hasContent(ownConfig);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(Path.of(fresh.config + ".restored"))))
                .endsWith("---");
        assertThat(fresh.folder.resolve("mails/owner.txt")).hasContent("Own words");
        assertThat(fresh.folder.resolve("tokens.yml")).hasSameTextualContentAs(old.folder.resolve("tokens.yml"));
        fresh.site.post("/f/list", "email=a@visitor.example").expect(422);
        Operator operator = fresh.console("console");
        assertThat(operator.get("/api/submissions/" + upload + "/files/0").body())
                .isEqualTo("kept");
        operator.awaitState(sent.get(0), "sent");
        fresh.command("dead", "replay", dead);
        fresh.relay.awaitMail(dead);
        assertThat(fresh.command("restore", archive.toString()).err()).contains("takes only an empty installation");
    }

    /** The sample is what users have on their disks. Never edit it: add one for a new version. */
    @Test
    void versionOneOpensWholeAndADamagedCopyChangesNothing() throws IOException {
        byte[] sample = Files.readAllBytes(Path.of("src/test/resources/backups/v1.tar.gz"));
        byte[] flipped = sample.clone();
        flipped[sample.length - 6] ^= 1;
        for (byte[] damaged : List.of(Arrays.copyOf(sample, sample.length / 2), flipped, "text".getBytes(UTF_8))) {
            assertThat(fresh.command("restore", Files.write(archive, damaged).toString())
                            .err())
                    .contains("is not a whole Formferry backup");
        }
        assertThat(fresh.command("status").err()).contains("has never run with this Kafka");

        assertThat(fresh.command("restore", Files.write(archive, sample).toString())
                        .exit())
                .isZero();
        fresh.start().awaitIdle();
        assertThat(fresh.submissions())
                .extracting(kept -> kept.field("message").orElseThrow().text())
                .containsExactlyInAnyOrder("Sent", "Waiting");
        assertThat(fresh.relay.all()).hasSize(1);
        assertThat(fresh.filesContaining("Attached", "uploads")).hasSize(1);
    }

    /** So that there the outcomes alone say what is finished. */
    private void forgetOffsetsOfOnePartition() throws Exception {
        Topics topics = old.cluster().topics();
        old.own(old.cluster().admin())
                .deleteConsumerGroupOffsets(
                        topics.group(Channel.MAIL), Set.of(new TopicPartition(topics.submissions(), 1)))
                .all()
                .get();
    }
}
