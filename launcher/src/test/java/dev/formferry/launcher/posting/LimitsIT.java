package dev.formferry.launcher.posting;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Stack;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a real ingest process with a small heap. */
class LimitsIT {
    private static final String HEAD = "POST /f/files HTTP/1.1\r\nHost: localhost\r\nOrigin: https://site.example\r\n";

    @AutoClose
    static final Stack STACK = new Stack()
            .forms(
                    "files: {to: owner@example.test, rate-limit: none, uploads: true}\ntext: {to: owner@example.test, rate-limit: none}\nstalled: {to: owner@example.test}\nscarce: {to: owner@example.test, rate-limit: 1/h}\nprivate: {to: owner@example.test, auth: token}");

    @BeforeAll
    static void start() throws IOException {
        List<String> flags = List.of(
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-Djava.io.tmpdir=" + Files.createDirectory(STACK.folder.resolve("tmp")));
        STACK.own(new Role(
                        STACK.folder,
                        Map.of(),
                        flags,
                        "ingest",
                        "--kafka",
                        STACK.kafka(),
                        "--port",
                        "" + STACK.site.port()))
                .awaitReady();
    }

    @Test
    void twentyUploadsOfTheLargestSizeAlsoSucceedAsBase64() {
        byte[] json = ("{\"cv\": \"data:application/pdf;base64,"
                        + Base64.getEncoder().encodeToString(UploadsIT.pdf(15 * 1024 * 1024)) + "\"}")
                .getBytes(UTF_8);
        var body = HttpRequest.BodyPublishers.ofByteArray(json);

        assertThat(Stack.inParallel(
                        20, 20, () -> STACK.site.send("POST", "/f/files", body).status()))
                .containsOnly(200);
    }

    @Test
    void twentyUploadsOfTheLargestSizeSucceedAtOnce() throws IOException {
        Map<String, byte[]> largest = Map.of("large.pdf", UploadsIT.pdf(15 * 1024 * 1024));

        assertThat(Stack.inParallel(
                        20,
                        20,
                        () -> STACK.site.upload("/f/files", "cv", largest).status()))
                .containsOnly(200);

        assertThat(STACK.filesIn("uploads"))
                .hasSize(20)
                .allSatisfy(file -> assertThat(file).hasSize(15 * 1024 * 1024));
        assertThat(STACK.filesIn("tmp")).isEmpty();
        for (Path file : STACK.filesIn("uploads")) {
            Files.delete(file);
        }
    }

    @Test
    void twoHundredLargeJsonPostsAtOnceAreRefusedAndOthersAreServed() {
        String json = "{\"a\":[" + "[],".repeat(690_000) + "1]}";
        CompletableFuture<List<Integer>> flood = CompletableFuture.supplyAsync(() -> Stack.inParallel(
                200,
                200,
                () -> STACK.site
                        .post("/f/files", json, "Content-Type", "application/json")
                        .status()));

        do {
            STACK.site.submit("files");
        } while (!flood.isDone());

        assertThat(flood.join()).isSubsetOf(413, 429, 503);
        STACK.site.submit("files");
    }

    @ParameterizedTest
    @CsvSource({"scarce,429", "private,401"})
    void rateAndTokenAreCheckedBeforeALargeBodyIsRead(String form, int status) throws IOException {
        STACK.site.post("/f/" + form, "message=First");
        try (Socket client = connect(
                HEAD.replace("files", form) + "Content-Type: application/json\r\nContent-Length: 2000000\r\n\r\n")) {
            assertThat(readUntil(client, "}]}")).startsWith("HTTP/1.1 " + status);
        }
    }

    @Test
    void aDeclaredLengthPastTheLimitIsRefusedBeforeAnyOfItIsSent() throws IOException {
        try (Socket client =
                connect(HEAD + "Content-Type: multipart/form-data; boundary=x\r\nContent-Length: 99000000\r\n\r\n")) {
            assertThat(readUntil(client, "}]}"))
                    .startsWith("HTTP/1.1 413")
                    .contains("Access-Control-Allow-Origin: https://site.example", "15 MiB");
            assertThatCode(() -> client.getOutputStream().write(new byte[20_000_000]))
                    .as("a browser sends all before it reads")
                    .doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @CsvSource({"text, 40, 256 KiB", "files, 400, 15 MiB"})
    void anEndlessBodyIsAnsweredAndThenCutOff(String form, int chunks, String limit) throws IOException {
        try (Socket client = connect(
                HEAD.replace("files", form) + "Content-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\n")) {
            byte[] chunk = ("10000\r\n" + "x".repeat(0x10000) + "\r\n").getBytes(UTF_8);
            for (int i = 0; i < chunks; i++) {
                client.getOutputStream().write(chunk);
            }
            assertThat(readUntil(client, "}]}")).startsWith("HTTP/1.1 413").contains(limit);
            assertThatThrownBy(() -> {
                        for (int i = 0; i < 16_000; i++) {
                            client.getOutputStream().write(chunk);
                        }
                    })
                    .isInstanceOf(SocketException.class);
        }
    }

    @Test
    void aStalledBodyThatFindsNoRoomIsHungUpOnAndOtherFormsAreServed() throws IOException {
        String half = HEAD.replace("files", "stalled") + "Content-Length: 1000\r\n\r\na=half";
        List<Socket> stalled = new ArrayList<>();
        try {
            for (int i = 0; i < 601; i++) {
                stalled.add(connect(half));
            }
            Socket refused = Stack.soon().until(() -> firstAnswered(stalled), Objects::nonNull);
            // Well before Tomcat's own time-out, until which it would keep a thread.
            refused.setSoTimeout(10_000);

            assertThat(new String(refused.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 429");
            assertThat(STACK.site
                            .post("/f/files", "message=" + "long+".repeat(10_000))
                            .status())
                    .isEqualTo(200);
        } finally {
            for (Socket client : stalled) {
                client.close();
            }
        }
    }

    @Test
    @Tag("drill")
    void stalledClientsHoldNoThreadAndAreLetGo() throws IOException {
        List<Socket> stalled = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            stalled.add(STACK.own(connect(HEAD + "Content-Length: 1000\r\n\r\na=half")));
        }

        STACK.site.submit("files");

        for (Socket client : stalled) {
            assertThat(client.getInputStream().available()).as("still waiting").isZero();
        }
        for (Socket client : stalled) {
            assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 408")
                    .contains("stopped arriving");
        }
        assertThat(STACK.submissions())
                .noneMatch(submission -> submission.field("a").isPresent());
    }

    private static @Nullable Socket firstAnswered(List<Socket> clients) throws IOException {
        for (Socket client : clients) {
            if (client.getInputStream().available() > 0) {
                return client;
            }
        }
        return null;
    }

    private static Socket connect(String start) throws IOException {
        Socket client = new Socket(InetAddress.getLoopbackAddress(), STACK.site.port());
        client.setSoTimeout(60_000);
        client.getOutputStream().write(start.getBytes(UTF_8));
        return client;
    }

    private static String readUntil(Socket client, String end) throws IOException {
        StringBuilder answer = new StringBuilder();
        for (int c;
                !answer.toString().endsWith(end) && (c = client.getInputStream().read()) >= 0; ) {
            answer.append((char) c);
        }
        return answer.toString();
    }
}
