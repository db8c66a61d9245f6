package dev.formferry.launcher.cli;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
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
        try (Node node = new Node()) {
            serve.ingest.port = freePort();
            serve.broker.port = freePort();
            serve.opsPort = freePort();
            serve.assembleWithOps(node);
            node.start();
            waitFor(node::isReady);
            HttpClient.newHttpClient()
                    .send(
                            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + serve.ingest.port + "/f/contact"))
                                    .timeout(PATIENCE)
                                    .POST(HttpRequest.BodyPublishers.ofString("email=you@example.com&message=Hello"))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding());
            waitFor(() -> Files.exists(folder.resolve("inbox")));
        } catch (IOException | InterruptedException failure) {
            throw new Problem("The rehearsal failed: " + Problem.reason(failure), failure);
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
