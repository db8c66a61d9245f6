package dev.formferry.launcher.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.audit.RecordsLost;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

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
        assertThat(fresh.current(Topics::submissions)).containsOnlyKeys(ids.subList(0, 3));

        stack.save();
        ids.subList(0, 2)
                .forEach(id -> operator.call("DELETE", "/api/submissions/" + id).expect(204));
        assertThat(backup().exit()).isZero();
        assertThat(incomplete).doesNotExist();
    }

    @Test
    void neitherABlankInstallationNorOneThatHasLostRecordsReplacesABackup() throws IOException {
        stack.start().site.submit("contact");
        stack.awaitIdle();
        backup();
        byte[] whole = Files.readAllBytes(archive);

        assertThat(fresh.start().command("backup", archive.toString()).err()).contains("never had a submission");
        stack.store(RecordsLost.TYPE.put(
                RecordType.ONLY, new RecordsLost(Instant.now(), List.of("submissions"), false, null)));
        assertThat(backup().err()).contains("Kafka has lost records");
        assertThat(archive).hasBinaryContent(whole);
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
        Stack.soon().until(() -> fresh.current(Topics::outcomes).size() == 2);
        assertThat(fresh.filesIn("inbox")).containsExactly(fresh.folder.resolve("inbox/" + tryingItOut + ".eml"));
        assertThat(fresh.awaitTrouble("inbox_driver").path("summary").asString())
                .contains("restored from a backup waits");

        fresh.settings.put("mail", relay);
        fresh.save().relay.awaitMail(waiting);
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
