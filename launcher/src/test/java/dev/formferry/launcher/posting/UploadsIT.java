package dev.formferry.launcher.posting;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.S3Mock;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.WebStub;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UploadsIT {
    private static final String FORMS = """
            files: {to: owner@example.test, rate-limit: none, uploads: true}
            small: {to: owner@example.test, rate-limit: none, upload-limit: 100KiB, fields: {cv: "mimes:pdf"}}
            contact: {to: owner@example.test, rate-limit: none}
            """;

    @AutoClose
    final Stack stack = new Stack().forms(FORMS);

    @Test
    void filesArriveWholeUnderTheirOwnNames() throws Exception {
        stack.start();
        Map<String, byte[]> files = Map.of(
                "Résumé, 日本.pdf",
                pdf(300_000),
                "notes.txt",
                "bare\nline ends\r".getBytes(UTF_8),
                "empty.txt",
                new byte[0],
                "mail.eml",
                "From: a@example.test\nTo: b@example.test\n\nHi".getBytes(UTF_8));

        Map<String, byte[]> attached = stack.relay
                .awaitMail(stack.site.upload("/f/files", "docs[]", files).id())
                .attachments();

        assertThat(attached).containsOnlyKeys(files.keySet());
        files.forEach((name, content) -> assertThat(attached.get(name)).as(name).isEqualTo(content));
    }

    @Test
    void aRefusedPostLeavesNoFileBehind() throws IOException {
        stack.ingest(stack.site);
        stack.site
                .upload("/f/small", "cv", Map.of("cv.pdf", "not a PDF".getBytes(UTF_8)))
                .expect(422);
        assertThat(stack.site
                        .upload("/f/contact", "cv", Map.of("cv.pdf", pdf(10)))
                        .expect(422)
                        .json()
                        .at("/errors/0/code")
                        .asString())
                .isEqualTo("NO_FILE_UPLOADS");
        assertThat(stack.site
                        .upload("/f/small", "cv", Map.of("cv.pdf", pdf(100 * 1024 + 1)))
                        .expect(413)
                        .body())
                .contains("FILES_TOO_BIG", "100 KiB");
        Site.Reply undeclared = stack.site
                .upload("/f/small", "cv", Map.of("cv.pdf", pdf(20_000_000)), "Origin", "https://site.example")
                .expect(413);
        assertThat(undeclared.body()).contains("100 KiB");
        assertThat(undeclared.header("Access-Control-Allow-Origin")).isEqualTo("https://site.example");

        assertThat(stack.filesIn("uploads")).isEmpty();
        assertThat(stack.submissions()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenTheRelayRefusesTheSizeTheOwnerIsToldWhereTheFilesAre(boolean announced) throws Exception {
        stack.relay.onMail = mail -> {
            if (mail.raw().length > 50_000) {
                throw TestRelay.reply("552 5.3.4 Message too big");
            }
        };
        stack.relay.start(relay -> relay.maxMessageSize(announced ? 50_000 : 0));
        stack.startRoles();

        TestRelay.Mail mail = stack.relay.awaitMail(stack.site
                .upload("/f/files", "cv", Map.of("cv.pdf", pdf(200_000)))
                .id());

        assertThat(mail.attachments()).isEmpty();
        assertThat(mail.part("text/plain"))
                .contains(
                        "refused their size",
                        "cv.pdf: " + stack.filesIn("uploads").get(0),
                        "Probe:");
        assertThat(mail.part("text/html")).contains("refused their size");
    }

    @Test
    void aFileThatIsGoneDelaysTheMailButDoesNotCostIt() throws Exception {
        stack.ingest(stack.site);
        String id =
                stack.site.upload("/f/files", "cv", Map.of("cv.pdf", pdf(100))).id();
        Files.delete(stack.filesIn("uploads").get(0));
        stack.relay.start();
        stack.worker();

        assertThat(stack.relay.awaitMail(id).part("text/plain")).contains("could not find them");
        assertThat(stack.relay.all()).hasSize(1);
    }

    @Test
    void filesTravelThroughS3AndAPostIsRefusedWhileItIsAway() throws Exception {
        int port = FreePorts.next();
        useS3("http://127.0.0.1:" + port);
        byte[] content = pdf(2_000_000);
        stack.site.upload("/f/files", "cv", Map.of("cv.pdf", content)).expect(503);

        stack.own(new S3Mock(stack.folder, port));
        new Site(port)
                .send("PUT", "/forms", HttpRequest.BodyPublishers.noBody(), "Content-Type", "application/xml")
                .expect(200);
        new Site(port)
                .send(
                        "PUT",
                        "/forms?versioning",
                        HttpRequest.BodyPublishers.ofString(
                                "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"),
                        "Content-Type",
                        "application/xml")
                .expect(200);
        String id =
                stack.site.upload("/f/files", "cv", Map.of("cv.pdf", content)).id();

        assertThat(stack.relay.awaitMail(id).attachments().get("cv.pdf")).isEqualTo(content);
        assertThat(versionsAt(port)).contains(id + "-0");
        assertThat(stack.filesIn("uploads")).isEmpty();

        stack.console("console").call("DELETE", "/api/submissions/" + id).expect(204);
        assertThat(versionsAt(port)).as("erased and not only hidden").doesNotContain(id);
    }

    /** After an outage ingest writes and deletes a trial file, and S3Mock fails a listing that meets the deletion. */
    private static String versionsAt(int port) {
        return Stack.soon()
                .until(() -> new Site(port).get("/forms?versions"), answer -> answer.status() == 200)
                .body();
    }

    @Test
    void aFileThatS3ForbidsDoesNotCostTheMail() throws Exception {
        WebStub s3 = stack.own(new WebStub(call -> call.method().equals("PUT")
                ? WebStub.Reply.of(200, "")
                : WebStub.Reply.of(403, "<Error><Code>AccessDenied</Code></Error>")));
        useS3(s3.url(""));
        String id =
                stack.site.upload("/f/files", "cv", Map.of("cv.pdf", pdf(100))).id();
        assertThat(stack.relay.awaitMail(id).part("text/plain")).contains("could not find them", "403", "Probe:");
    }

    @Test
    @Tag("drill")
    void aSilentS3GetsTheVisitorAnAnswer() {
        useS3(stack.own(new WebStub(call -> WebStub.hang())).url(""));
        stack.site.upload("/f/files", "cv", Map.of("cv.pdf", pdf(100))).expect(503);
    }

    @Test
    void aBannedFileIsLeftOutAndTheRelayIsQuoted() throws Exception {
        stack.relay.onMail = mail -> {
            if (new String(mail.raw(), UTF_8).contains("attachment;")) {
                throw TestRelay.reply("554 5.7.0 BANNED: <cv.pdf>");
            }
        };
        TestRelay.Mail mail = stack.start()
                .relay
                .awaitMail(stack.site
                        .upload("/f/files", "cv", Map.of("cv.pdf", pdf(100)))
                        .id());

        assertThat(mail.part("text/plain"))
                .contains("554 5.7.0 BANNED: <cv.pdf>", "Probe:")
                .doesNotContain("size");
        assertThat(mail.part("text/html")).contains("BANNED: &lt;cv.pdf&gt;");
    }

    private void useS3(String endpoint) {
        stack.settings.put(
                "files",
                Map.of(
                        "s3",
                        Map.of("bucket", "forms", "endpoint", endpoint, "access-key", "key", "secret-key", "secret")));
        stack.start();
    }

    static byte[] pdf(int size) {
        byte[] content = new byte[size];
        new Random(size).nextBytes(content);
        System.arraycopy("%PDF-1.7\n".getBytes(UTF_8), 0, content, 0, 9);
        return content;
    }
}
