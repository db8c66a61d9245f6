package dev.formferry.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Goes through one post in a scratch folder, so that the script can have the JVM archive the classes that this loads. */
@Command(name = "rehearse", hidden = true)
public final class RehearseCommand extends BaseCommand {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @Parameters(paramLabel = "DIR")
    Path folder = Path.of("");

    @Override
    public void run() {
        ServeCommand serve = new ServeCommand();
        serve.spec = spec;
        serve.config = folder.resolve("formferry.yml");
        // With the operator's own settings, the rehearsal would really send its mail.
        serve.onlyTheFile = true;
        serve.data.folder = folder;
        serve.ingest.address = InetAddress.getLoopbackAddress();
        try (Node node = new Node(BrokerLogin.NONE)) {
            serve.ingest.port = freePort();
            serve.broker.port = freePort();
            serve.opsPort = freePort();
            serve.assembleWithOps(node);
            node.start();
            waitFor(node::isReady);
            post(serve.ingest.port);
            waitFor(() -> Files.exists(folder.resolve("inbox")));
        } catch (IOException failure) {
            throw new Problem("The rehearsal failed: " + Problem.reason(failure), failure);
        }
    }

    /** Posts without an HTTP client, since the client's classes would be archived too and take memory in every process. */
    private static void post(int port) throws IOException {
        String body = "email=you@example.com&message=Hello";
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout((int) PATIENCE.toMillis());
            socket.getOutputStream()
                    .write(("POST /f/contact HTTP/1.0\r\nContent-Length: " + body.length() + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            socket.getInputStream().readAllBytes();
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket any = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return any.getLocalPort();
        }
    }

    private static void waitFor(BooleanSupplier condition) {
        Stopwatch waited = TimeSource.SYSTEM.stopwatch();
        while (!condition.getAsBoolean() && !waited.hasRun(PATIENCE)) {
            TimeSource.SYSTEM.sleep(Duration.ofMillis(50));
        }
    }
}
