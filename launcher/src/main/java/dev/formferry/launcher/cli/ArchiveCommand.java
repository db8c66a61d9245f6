package dev.formferry.launcher.cli;

import dev.formferry.launcher.backup.Archive;
import dev.formferry.launcher.backup.Backup;
import dev.formferry.launcher.backup.ConfigFiles;
import dev.formferry.launcher.backup.Progress;
import dev.formferry.launcher.backup.Restore;
import dev.formferry.launcher.broker.EmbeddedBroker;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.files.FileStore;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Backup and restore. They use the Kafka that is running, or else start the embedded broker for as long as they take. */
public abstract class ArchiveCommand extends ConfiguredCommand {
    @Parameters(paramLabel = "FILE", description = "The archive, a tar.gz.")
    Path file = Path.of("");

    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address (default: the embedded broker, which is started if it is not running).")
    @Nullable
    String kafka;

    @Mixin
    SharedOptions.Data data = new SharedOptions.Data();

    @Mixin
    SharedOptions.Broker broker = new SharedOptions.Broker();

    void withKafka(Consumer<KafkaClients> work) {
        try (Node node = new Node()) {
            Cluster cluster = new Cluster(
                    kafka != null
                            ? kafka
                            : isRunning() ? "127.0.0.1:" + broker.port : node.broker(data.folder, broker.port),
                    reader().section("kafka", KafkaSettings.class));
            node.start();
            try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM)) {
                work.accept(clients);
            }
        }
    }

    boolean isRunning() {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), broker.port)) {
            return probe.isConnected();
        } catch (IOException refused) {
            return false;
        }
    }

    FileStore fileStore() {
        return FileStore.of(reader().section("files", FileSettings.class));
    }

    static String describe(Backup.Summary summary) {
        return Text.count(summary.records(), "record") + ", " + Text.count(summary.uploads(), "upload");
    }

    @Command(
            name = "backup",
            description = "Write the submissions, uploads and configuration to one file, without a stop.")
    public static final class Write extends ArchiveCommand {
        @Override
        public void run() {
            if (!Files.exists(config)) {
                throw new Problem("There is no " + config + ". Name the file with --config.");
            }
            if (kafka == null && !isRunning() && !Files.exists(data.folder.resolve(EmbeddedBroker.FOLDER))) {
                throw new Problem("No broker is running, and " + data.folder
                        + " has no data. Name the folder with --data, or Kafka with --kafka.");
            }
            withKafka(clients -> {
                ClusterCommand.requireTopics(clients);
                try (FileStore files = fileStore()) {
                    Backup.Summary summary =
                            new Backup(clients, files).write(file, reader(), new Progress(err(), "records read"));
                    if (summary.gone() > 0) {
                        err().println("The file store no longer has " + Text.count(summary.gone(), "upload")
                                + ". That is right for those that were erased.");
                    }
                    out().println("Wrote " + file + ": " + describe(summary) + " and the configuration.");
                }
            });
        }
    }

    @Command(
            name = "restore",
            description = "Fill an empty installation from a backup. It can be run again if it is cut short.")
    public static final class Read extends ArchiveCommand {
        @Override
        public void run() {
            err().println("Checking " + file + "...");
            Archive archive = Archive.check(file);
            if (!Files.exists(config)) {
                // It says where Kafka's topics and the uploads are.
                ConfigFiles.restore(archive, config);
            }
            withKafka(clients -> {
                Restore restore = new Restore(clients, archive);
                restore.requireEmpty();
                List<Path> aside = ConfigFiles.restore(archive, config);
                try (FileStore files = fileStore()) {
                    out().println("Restored " + describe(restore.run(files, new Progress(err(), "records written")))
                            + ", as of " + archive.madeAt().truncatedTo(ChronoUnit.SECONDS) + ".");
                }
                aside.forEach(kept -> out().println("Your file was left as it is. The backup's is " + kept
                        + "; move it into place if you want it."));
            });
        }
    }
}
