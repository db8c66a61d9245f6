package dev.formferry.launcher.topics;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.RESTORE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.UnfinishedRestore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Backups of an installation that is not in order, and restores onto one. */
class BadBackupIT {
    @AutoClose
    final Stack stack = new Stack().forms("contact: {to: owner@example.test, rate-limit: none, uploads: true}");

    @AutoClose
    final Stack fresh = new Stack();

    private final Path archive = stack.folder.resolve("backup.tar.gz");
    private final Path incomplete = stack.folder.resolve("backup.tar.gz.incomplete");

    @Test
    void allThatCanBeSavedIsSavedBesideTheWholeArchiveAndTheRestIsNamed() throws IOException {
        stack.start();
        List<String> ids = Stream.of("missing", "cut short", "whole", "erased")
                .map(this::upload)
                .toList();
        stack.awaitIdle();
        Operator operator = stack.console("console");
        operator.call("DELETE", "/api/submissions/" + ids.get(3)).expect(204);
        assertThat(backup().exit()).as("an erased upload is rightly gone").isZero();
        byte[] whole = Files.readAllBytes(archive);

        Files.delete(stack.filesContaining("missing", "uploads").get(0));
        // While it is the only gap, since the trouble's text has room for the first few alone.
        assertThat(backup().exit()).isOne();
        assertThat(stack.awaitTrouble("backup_failed").path("summary").asString())
                .contains(ids.get(0) + " is missing");
        Files.writeString(stack.filesContaining("cut short", "uploads").get(0), "cut");
        Files.writeString(stack.config, "  broken: [\n", StandardOpenOption.APPEND);
        Stack.Output failed = backup();

        assertThat(failed.exit()).isOne();
        assertThat(failed.err())
                .contains(
                        ids.get(0) + " is missing",
                        ids.get(1) + " has 3 bytes in place of 9",
                        "not valid YAML",
                        incomplete.toString())
                .doesNotContain(ids.get(2), ids.get(3));
        assertThat(archive).hasBinaryContent(whole);
        assertThat(fresh.command("restore", incomplete.toString()).out())
                .contains("2 uploads", "was incomplete", ids.get(0));
        assertThat(fresh.current(Topic.SUBMISSIONS)).containsOnlyKeys(ids.subList(0, 3));

        stack.save();
        ids.subList(0, 2)
                .forEach(id -> operator.call("DELETE", "/api/submissions/" + id).expect(204));
        assertThat(backup().exit()).isZero();
        assertThat(incomplete).doesNotExist();
        assertThat(stack.status().path("troubles").findValuesAsString("kind")).doesNotContain("backup_failed");
    }

    @Test
    void neitherAnotherInstallationNorOneThatHasLostRecordsReplacesABackup() throws IOException {
        stack.start().site.submit("contact");
        stack.awaitIdle();
        backup();
        byte[] whole = Files.readAllBytes(archive);

        fresh.start().site.submit("contact");
        assertThat(fresh.command("backup", archive.toString()).err()).contains("backup of another installation");
        fresh.awaitTrouble("backup_failed");
        stack.store(RecordsLost.TYPE.put(
                RecordType.ONLY, new RecordsLost(Instant.now(), List.of("submissions"), false, null)));
        assertThat(backup().err()).contains("Kafka has lost records");
        assertThat(archive).hasBinaryContent(whole);
    }

    @Test
    void aRestoredInstallationReplacesTheArchiveThatItCameFromAndNoLaterOne() {
        stack.start().site.submit("contact");
        Path later = stack.folder.resolve("later.tar.gz");
        backup();
        stack.site.submit("contact");
        stack.command("backup", later.toString());

        assertThat(fresh.command("restore", archive.toString()).out()).contains("erased after that time are back");
        assertThat(fresh.command("backup", later.toString()).err()).contains("backup of another installation");
        assertThat(fresh.command("backup", archive.toString()).exit()).isZero();
    }

    @Test
    void anArchiveOfAnEarlierReleaseIsKnownByItsSubmissions() throws IOException {
        Files.copy(Path.of("src/test/resources/backups/v1.tar.gz"), archive);
        stack.start().site.submit("contact");
        assertThat(backup().err()).contains("backup of another installation");
        fresh.command("restore", archive.toString());
        assertThat(fresh.command("backup", archive.toString()).exit()).isZero();
    }

    @Test
    void anArchiveHoldsNoErasedTextEvenOfAnErasureThatHasOnlyBegun() throws IOException {
        Queue<String> words = new ConcurrentLinkedQueue<>();
        stack.relay.onMail = mail -> {
            throw TestRelay.reply("554 5.7.1 Spam: word-" + words.remove());
        };
        Operator operator = stack.start().console("console");
        List<String> ids = new ArrayList<>();
        for (String word : List.of("erased", "begun", "kept")) {
            words.add(word);
            String id = stack.site.submit("contact", "message=word-" + word);
            ids.add(id);
            operator.awaitState(id, "dead");
            operator.call("POST", "/api/submissions/" + id + "/notes", "{'text': 'note-" + id + "'}")
                    .expect(200);
        }
        operator.call("DELETE", "/api/submissions/" + ids.get(0)).expect(204);
        stack.stopLastConsole();
        stack.store(CANCELLATION.put(ids.get(1), new Cancellation(ids.get(1), "contact", Instant.now())));

        assertThat(backup().exit()).isZero();
        fresh.command("restore", archive.toString());

        assertThat(Stream.of(Topic.SUBMISSIONS, Topic.OUTCOMES, Topic.DEAD, Topic.INBOX)
                        .flatMap(topic -> fresh.records(topic).stream())
                        .map(record -> new String(record, UTF_8))
                        .collect(joining()))
                .contains("word-kept", "note-" + ids.get(2))
                .doesNotContain("word-erased", "word-begun", "note-" + ids.get(0), "note-" + ids.get(1));
    }

    @Test
    void restoredMailIsNotGivenToTheInboxDriver() throws IOException {
        stack.ingest(stack.site);
        String waiting = stack.site.submit("contact");
        backup();
        Map<String, Object> relay = Map.copyOf(fresh.mail);
        fresh.settings.put("mail", Map.of("driver", "inbox"));
        fresh.start();

        assertThat(fresh.command("restore", archive.toString()).out())
                .contains("waits for as long as mail.driver is inbox");
        String tryingItOut = fresh.site.submit("contact");
        Stack.soon().until(() -> fresh.current(Topic.OUTCOMES).size() == 2);
        assertThat(fresh.filesIn("inbox")).containsExactly(fresh.folder.resolve("inbox/" + tryingItOut + ".eml"));
        assertThat(fresh.awaitTrouble("inbox_driver").path("summary").asString())
                .contains("restored from a backup waits");

        fresh.settings.put("mail", relay);
        fresh.save().relay.awaitMail(waiting);
    }

    @Test
    void aRestoreThatIsRepeatedAfterCompactionSkipsNoPostThatCameMeanwhile() throws Exception {
        stack.start().site.submit("contact", 10);
        stack.awaitIdle();
        backup();
        // Kafka compacts at its own time, so the test deletes the records that compaction would.
        fresh.kafkaSettings.put("topic-settings", Map.of("cleanup.policy", "compact,delete", "retention.ms", -1));
        fresh.save().command("restore", archive.toString());
        KafkaClients clients = fresh.clients();
        Map<TopicPartition, RecordsToDelete> originals = new HashMap<>();
        try (TopicReader reader = new TopicReader(clients)) {
            reader.ends(reader.partitions(fresh.cluster().topics().submissions()))
                    .forEach((log, end) -> originals.put(log, RecordsToDelete.beforeOffset(end)));
        }

        fresh.ingest(fresh.site);
        List<String> meanwhile = fresh.site.submit("contact", 4);

        for (int run = 0; run < 2; run++) {
            fresh.store(RESTORE.put(RecordType.ONLY, new UnfinishedRestore(idOfTheArchive())));
            assertThat(fresh.command("restore", archive.toString()).out()).contains("Restored");
            clients.admin().deleteRecords(originals).all().get();
        }

        JsonNode audit = fresh.command("audit", "--json").json();
        assertThat(List.of(audit.path("finished").asInt(), audit.path("waiting").asInt()))
                .containsExactly(10, 4);
        fresh.relay.start();
        fresh.worker();
        fresh.awaitIdle();
        assertThat(fresh.relay.ids()).containsExactlyInAnyOrderElementsOf(meanwhile);
    }

    private String idOfTheArchive() throws IOException {
        try (TarArchiveInputStream tar =
                new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(archive)))) {
            tar.getNextEntry();
            return JsonMapper.shared().readTree(tar.readAllBytes()).path("id").asString();
        }
    }

    private String upload(String content) {
        return stack.site
                .upload("/f/contact", "cv", Map.of("cv.txt", content.getBytes(UTF_8)))
                .id();
    }

    private Stack.Output backup() {
        return stack.command("backup", archive.toString());
    }
}
