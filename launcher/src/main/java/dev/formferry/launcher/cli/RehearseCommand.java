package dev.formferry.launcher.cli;

import dev.formferry.console.access.AdminToken;
import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Resources;
import dev.formferry.model.tokens.TokenFile;
import dev.formferry.worker.mail.TemplateCheck;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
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
        Path config = folder.resolve("formferry.yml");
        try (Node node = new Node()) {
            Files.writeString(config, Resources.text("starter.yml"), StandardOpenOption.CREATE_NEW);
            InetSocketAddress ingest = freePort();
            node.platform(
                    new ConfigReader(config, Map.of(), List.of(new RuleCheck(), new TemplateCheck())),
                    node.broker(folder, freePort().getPort()));
            node.console(folder, AdminToken.keptIn(folder.resolve("admin-token")));
            node.worker();
            node.ingest(TokenFile.beside(config), ingest);
            node.ops(freePort());
            node.start();
            waitFor(node::isReady);
            HttpClient.newHttpClient()
                    .send(
                            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + ingest.getPort() + "/f/contact"))
                                    .timeout(PATIENCE)
                                    .POST(HttpRequest.BodyPublishers.ofString("email=you@example.com&message=Hello"))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding());
            waitFor(() -> Files.exists(folder.resolve("inbox")));
        } catch (IOException | InterruptedException failure) {
            throw new Problem("The rehearsal failed: " + Problem.reason(failure), failure);
        }
    }

    private static InetSocketAddress freePort() throws IOException {
        try (ServerSocket any = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return new InetSocketAddress(any.getInetAddress(), any.getLocalPort());
        }
    }

    private static void waitFor(BooleanSupplier condition) throws InterruptedException {
        for (long deadline = System.nanoTime() + PATIENCE.toNanos();
                !condition.getAsBoolean() && System.nanoTime() < deadline; ) {
            Thread.sleep(50);
        }
    }
}
