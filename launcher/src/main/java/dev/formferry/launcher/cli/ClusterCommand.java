package dev.formferry.launcher.cli;

import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.DataFeature;
import dev.formferry.storage.kafka.KafkaClients;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that needs nothing running but Kafka. */
abstract class ClusterCommand extends ConfiguredCommand {
    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address (default: the embedded broker).")
    @Nullable
    String kafka;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Mixin
    SharedOptions.Data data = new SharedOptions.Data();

    abstract void run(KafkaClients clients);

    /** Prints the value if JSON was asked for, and otherwise the sentence. */
    void report(Object value, String sentence) {
        if (json) {
            printJson(value);
        } else {
            out().println(sentence);
        }
    }

    /** Runs before Kafka is asked anything. */
    void checkUsage() {}

    @Override
    public void run() {
        checkUsage();
        if (!reader().exists() && !config.equals(USUAL_CONFIG)) {
            throw new Problem("There is no " + config + ".");
        }
        BrokerContact contact = data.contact(kafka);
        Cluster cluster = contact.cluster(reader().section("kafka", KafkaSettings.class));
        try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM)) {
            requireOurData(clients, contact);
            run(clients);
        }
    }

    /** "No dead letters", or an empty backup, must never be the answer to a wrong address or prefix. */
    static void requireOurData(KafkaClients clients, BrokerContact contact) {
        Cluster cluster = clients.cluster();
        if (!topicsAt(clients, contact).contains(cluster.topics().submissions())) {
            throw new Problem("Kafka at " + cluster.address() + " has no topic "
                    + cluster.topics().submissions()
                    + ". Either Formferry has never run with this Kafka, or it ran with another kafka.topic-prefix.");
        }
        DataFeature.objection(clients.tables()).ifPresent(problem -> {
            throw problem;
        });
    }

    private static Set<String> topicsAt(KafkaClients clients, BrokerContact contact) {
        Cluster cluster = clients.cluster();
        try {
            return cluster.list(clients.admin(), Duration.ofSeconds(5));
        } catch (Problem silence) {
            throw contact.hintAtALogin()
                    .filter(hint -> !cluster.settings().properties().containsKey("security.protocol"))
                    .map(hint -> new Problem(silence.getMessage() + " " + hint, silence))
                    .orElse(silence);
        }
    }
}
