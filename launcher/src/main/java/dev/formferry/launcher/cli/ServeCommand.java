package dev.formferry.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.console.Console;
import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.launcher.broker.EmbeddedBroker;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Resources;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.tokens.TokenFile;
import java.io.IOException;
import java.nio.file.Files;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "serve", description = "Run everything in one process, with an embedded Kafka broker.")
public final class ServeCommand extends RoleCommand {
    @Mixin
    SharedOptions.Public ingest = new SharedOptions.Public();

    @Mixin
    SharedOptions.Broker broker = new SharedOptions.Broker();

    @Mixin
    ConsoleOptions access = new ConsoleOptions();

    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Use the Kafka at this address, and do not start the embedded broker.")
    @Nullable
    String kafka;

    /** Its own broker's password is made when that broker starts. */
    @Override
    BrokerContact contact() {
        return kafka != null ? data.contact(kafka) : new BrokerContact("", data.givenLogin());
    }

    @Override
    Supplier<String> assemble(Node node) {
        node.lock(data.folder, "console");
        node.reserve(ingest.socket(), "--port");
        String address = kafka != null ? kafka : node.broker(data.folder, broker.port());
        boolean starter = writeStarterIfMissing();
        Supplier<Config> settings = node.connect(reader(), address);
        Console added = node.console(data.folder, access.token(data.folder));
        node.worker();
        node.ingest(TokenFile.beside(config), ingest.socket());
        String console = url(opsSocket()) + " (" + access.whereTheTokenIs(data.folder) + ")";
        String storage = kafka != null
                ? "Kafka at " + kafka
                : data.folder.toAbsolutePath().toString();
        Supplier<Greeting> greeting = () -> new Greeting(
                settings.get(),
                url(ingest.socket()),
                console,
                access.firstLink(added, settings.get(), url(opsSocket())),
                reader().fromVariable().isPresent()
                        ? ConfigReader.VARIABLE
                        : config.toAbsolutePath().toString(),
                starter,
                storage);
        return () -> Systemd.ofThisProcess().isWaiting()
                ? greeting.get().forService()
                : greeting.get().text();
    }

    private boolean writeStarterIfMissing() {
        if (reader().exists()) {
            return false;
        }
        // A mistyped path must not start sending a real site's mail to a folder.
        if (Files.exists(data.folder.resolve(EmbeddedBroker.FOLDER))) {
            throw new Problem("There is no " + config + ", though " + data.folder
                    + " has been used before. Check --config, or choose a new --data folder to start afresh.");
        }
        try {
            DurableFiles.writeClosedToOthers(
                    config, file -> file.write(Resources.text("starter.yml").getBytes(UTF_8)));
            return true;
        } catch (IOException failure) {
            throw new Problem("Cannot write a starter " + config + ": " + Problem.reason(failure) + ".", failure);
        }
    }
}
