package dev.formferry.launcher.cli;

import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.PublicPort;
import dev.formferry.storage.kafka.KafkaClients;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a command that may need a form that was made in the console. Such forms are in Kafka. */
final class ConsoleForms {
    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address, for a form that was made in the console (default: the embedded broker).")
    @Nullable
    String kafka;

    @Mixin
    SharedOptions.Data data = new SharedOptions.Data();

    /** Whether the data folder's own broker is listening. */
    boolean haveARunningBroker() {
        return BrokerContact.portIn(data.folder)
                .filter(BrokerContact::listensAt)
                .isPresent();
    }

    /** The file's configuration with the console's forms added, if Kafka answers. */
    Config addTo(Config file, List<ConfigCheck> checks, PrintWriter warnings) {
        BrokerContact contact = data.contact(kafka);
        try (KafkaClients clients = new KafkaClients(contact.cluster(file.kafka()), TimeSource.SYSTEM)) {
            return read(file, checks, clients).get();
        } catch (Problem kafkaIsAway) {
            warnings.println("Forms that were made in the console are left out, since Kafka at " + contact.address()
                    + " does not answer.");
            return file;
        }
    }

    /** The address that a snippet posts to. Without public-url, a Formferry that is running tells its port. */
    String publicBase(Config config) {
        if (config.publicUrl() != null || (kafka == null && !haveARunningBroker())) {
            return config.publicBase();
        }
        try (KafkaClients clients = new KafkaClients(data.contact(kafka).cluster(config.kafka()), TimeSource.SYSTEM)) {
            return hasTopics(clients)
                    ? PublicPort.baseOf(
                            config, clients.tables().of(PublicPort.TYPE).current())
                    : config.publicBase();
        } catch (Problem kafkaIsAway) {
            return config.publicBase();
        }
    }

    private static boolean hasTopics(KafkaClients clients) {
        return clients.cluster()
                .list(clients.admin(), Duration.ofSeconds(2))
                .contains(clients.topics().workers());
    }

    /** @throws Problem if Kafka does not answer */
    static Forms read(Config file, List<ConfigCheck> checks, KafkaClients clients) {
        Forms forms = new Forms(() -> file, checks);
        if (hasTopics(clients)) {
            forms.follow(clients.tables());
            clients.tables().of(FormRecords.FORM).current();
            clients.tables().of(FormRecords.FILE_FORM).current();
        }
        return forms;
    }
}
