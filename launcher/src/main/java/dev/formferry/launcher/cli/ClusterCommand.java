package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.time.TimeSource;
import java.nio.file.Files;
import java.time.Duration;
import picocli.CommandLine.Option;

/** A command that needs nothing running but Kafka. */
abstract class ClusterCommand extends ConfiguredCommand {
    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address (default: 127.0.0.1:9092).")
    String kafka = "127.0.0.1:9092";

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    abstract void run(KafkaClients clients);

    /** Runs before Kafka is asked anything. */
    void checkUsage() {}

    @Override
    public void run() {
        checkUsage();
        if (!Files.exists(config) && !config.equals(USUAL_CONFIG)) {
            throw new Problem("There is no " + config + ".");
        }
        Cluster cluster = new Cluster(kafka, reader().section("kafka", KafkaSettings.class));
        try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM)) {
            requireTopics(clients);
            run(clients);
        }
    }

    /** "No dead letters", or an empty backup, must never be the answer to a wrong address or prefix. */
    static void requireTopics(KafkaClients clients) {
        Cluster cluster = clients.cluster();
        if (!cluster.list(clients.admin(), Duration.ofSeconds(5))
                .contains(cluster.topics().submissions())) {
            throw new Problem("Kafka at " + cluster.address() + " has no topic "
                    + cluster.topics().submissions()
                    + ". No role has run against it yet, or kafka.topic-prefix differs.");
        }
    }
}
