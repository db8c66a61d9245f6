package dev.formferry.launcher.cli;

import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.launcher.broker.EmbeddedBroker;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Spelling;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.backup.Archive;
import dev.formferry.operations.backup.Backup;
import dev.formferry.operations.backup.BackupReport;
import dev.formferry.operations.backup.ClientPart;
import dev.formferry.operations.backup.ConfigFiles;
import dev.formferry.operations.backup.Gaps;
import dev.formferry.operations.backup.Restore;
import dev.formferry.operations.progress.Progress;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.tokens.TokenFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.UUID;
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

    void withKafka(KafkaSettings settings, Consumer<KafkaClients> work) {
        try (Node node = new Node(data.givenLogin())) {
            if (kafka == null && !isRunning()) {
                node.broker(data.folder, broker.portFor(data.folder));
            }
            node.start();
            try (KafkaClients clients = new KafkaClients(contact().cluster(settings), TimeSource.SYSTEM)) {
                work.accept(clients);
            }
        }
    }

    BrokerContact contact() {
        return data.contact(kafka != null ? kafka : "127.0.0.1:" + broker.portFor(data.folder));
    }

    boolean isRunning() {
        return BrokerContact.listensAt(broker.portFor(data.folder));
    }

    static String describe(Backup.Summary summary) {
        return Text.count(summary.records(), "record") + ", " + Text.count(summary.uploads(), "upload");
    }

    @Command(
            name = "backup",
            description = "Write the submissions, uploads and configuration to one file. Formferry can keep running.")
    public static final class Write extends ArchiveCommand {
        @Option(
                names = "--client",
                paramLabel = "NAME",
                description = "Write only this client, without the configuration's secrets, for a server of their own.")
        @Nullable
        String client;

        @Override
        public void run() {
            if (!reader().exists()) {
                throw new Problem("There is no " + config + ". Name the file with --config.");
            }
            if (kafka == null && !isRunning() && !Files.exists(data.folder.resolve(EmbeddedBroker.FOLDER))) {
                throw new Problem("No broker is running, and " + data.folder
                        + " has no data. Name the folder with --data, or Kafka with --kafka.");
            }
            Gaps gaps = new Gaps();
            FileSettings store = sectionOrDefaults("files", FileSettings.class, gaps);
            withKafka(sectionOrDefaults("kafka", KafkaSettings.class, gaps), clients -> {
                ClusterCommand.requireOurData(clients, contact());
                try (FileStore files = FileStore.of(store)) {
                    if (client == null) {
                        new BackupReport(clients, err()).on(() -> write(new Backup(clients, files, gaps, null), gaps));
                    } else {
                        writeClient(client, clients, files, gaps);
                    }
                }
            });
        }

        /** The status does not hear of it, since it is no backup of the installation. */
        private void writeClient(String name, KafkaClients clients, FileStore files, Gaps gaps) {
            Forms forms = ConsoleForms.read(reader().read().config(), reader().checks(), clients);
            Set<String> known = forms.get().clients().keySet();
            if (!known.contains(name)) {
                throw new Problem("There is no client \"" + name + "\"."
                        + (known.isEmpty() ? "" : " " + Spelling.suggest(name, known)));
            }
            ClientPart part =
                    new ClientPart(name, forms, TokenFile.beside(config).read());
            write(new Backup(clients, files, gaps, part), gaps);
            out().println("It holds only the client " + name + ", and no relay. Set one up on the new server.");
            if (!part.variables().isEmpty()) {
                out().println("The new server needs the forms' secrets in these variables: "
                        + String.join(", ", part.variables()) + ".");
            }
        }

        private void write(Backup backup, Gaps gaps) {
            tell(backup.write(file, reader(), new Progress(err(), "records read")), gaps);
        }

        /** A backup is most needed when something is wrong, so a mistake in the configuration does not stop it. */
        private <T extends Record> T sectionOrDefaults(String key, Class<T> type, Gaps gaps) {
            try {
                return reader().section(key, type);
            } catch (Problem mistake) {
                err().println("The backup goes on with the defaults of the section " + key
                        + ", because that section of the configuration cannot be read.");
                gaps.add("The section " + key + " could not be read. " + mistake.getMessage());
                // Paths are relative to the configuration's folder, also where there is no such file.
                return new ConfigReader(
                                config.resolveSibling(UUID.randomUUID() + ".yml"), withoutConfiguration(), List.of())
                        .section(key, type);
            }
        }

        private void tell(Backup.Summary summary, Gaps gaps) {
            if (gaps.isEmpty()) {
                out().println("Wrote " + file + ": " + describe(summary) + " and the configuration.");
                return;
            }
            throw new Problem("The backup is incomplete:\n" + gaps.describe() + "\nAll else is in " + summary.file()
                    + ": " + describe(summary) + "."
                    + (summary.file().equals(file) ? "" : " The earlier " + file + " was left as it is."));
        }
    }

    @Command(
            name = "restore",
            description = "Fill an empty installation from a backup. If a restore is cut short, run it again.")
    public static final class Read extends ArchiveCommand {
        @Override
        public void run() {
            err().println("Checking " + file + "...");
            Archive archive = Archive.check(file);
            if (!reader().exists()) {
                // The configuration comes first, because it says where Kafka's topics and the uploads are.
                ConfigFiles.restore(archive, config);
            }
            withKafka(reader().section("kafka", KafkaSettings.class), clients -> {
                Restore restore = new Restore(clients, archive);
                restore.requireEmpty();
                List<Path> aside = ConfigFiles.restore(archive, config);
                try (FileStore files = FileStore.of(reader().section("files", FileSettings.class))) {
                    out().println("Restored " + describe(restore.run(files, new Progress(err(), "records written")))
                            + ", as of " + archive.madeAt().truncatedTo(ChronoUnit.SECONDS) + ".");
                }
                out().println("Submissions that were erased after that time are back, so erase them again.");
                aside.forEach(kept -> out().println("Your file was left as it is. The backup's version is " + kept
                        + "; move it into place if you want it."));
                ConfigFiles.elsewhere(archive, config)
                        .ifPresent(folder -> out().println("Templates and other files from outside the configuration's"
                                + " folder are now in " + folder + ", each under its full path."
                                + " Move them back to those paths."));
                if (reader().fromVariable().isPresent()) {
                    out().println(
                                    ConfigReader.VARIABLE
                                            + " stays in force. The backup's configuration has been written to a file, and is not read.");
                }
                if (!aside.isEmpty() && ConfigFiles.sentRealMail(archive)) {
                    out().println("The restored mail waits for as long as mail.driver is inbox.");
                }
                if (!archive.gaps().isEmpty()) {
                    out().println("The backup was incomplete when it was made:\n" + archive.gaps());
                }
            });
        }
    }
}
