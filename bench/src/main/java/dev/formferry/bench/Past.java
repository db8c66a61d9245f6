package dev.formferry.bench;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Topics;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.kafka.core.KafkaTemplate;

/** Submissions that were delivered over the last month, written straight to Kafka: posting millions would take hours. */
final class Past implements AutoCloseable {
    private static final int PARTITIONS = 12;
    private static final Duration GAP = Duration.ofMillis(500);

    private final Cluster cluster;
    private final Topics topics;
    private final KafkaTemplate<String, byte[]> template;
    private final Instant start;
    private int written;

    Past(String kafka, int most) {
        LoggingSystem.get(Past.class.getClassLoader()).setLogLevel(null, LogLevel.ERROR);
        String login =
                "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"formferry\" password=\""
                        + Product.KAFKA_PASSWORD + "\";";
        Map<String, String> properties =
                Map.of("security.protocol", "SASL_PLAINTEXT", "sasl.mechanism", "PLAIN", "sasl.jaas.config", login);
        cluster = new Cluster(kafka, new KafkaSettings("formferry.", PARTITIONS, null, properties, Map.of()));
        topics = cluster.topics();
        template = cluster.template(Map.of("linger.ms", 100, "batch.size", 262_144));
        start = Instant.now().minus(GAP.multipliedBy(most)).truncatedTo(ChronoUnit.MILLIS);
    }

    void growTo(int submissions) {
        for (; written < submissions; written++) {
            Instant at = start.plus(GAP.multipliedBy(written));
            String address = "visitor" + written + "@example.test";
            List<Field> fields = List.of(
                    Field.of("name", "Visitor " + written),
                    Field.of("email", address),
                    Field.of("message", Posts.message()));
            Submission.Hints hints = Submission.Hints.NONE.withReplyTo(address);
            Submission submission = Submission.madeUp("contact", 0, at, fields, hints, List.of(Destination.OWNER));
            History sent = History.NONE.after(
                    new History.Attempt(at, State.SENT, "250 2.0.0 Ok"), List.of("owner@example.test"));
            Outcome outcome = submission.deliveries().get(0).then(State.SENT, at, sent, null, null);
            write(topics.submissions(), submission.id(), SUBMISSION.bytesOf(submission));
            write(topics.outcomes(), outcome.key(), OUTCOME.bytesOf(outcome));
        }
        template.flush();
    }

    /** Leaves the offsets as a worker would that had sent them all. */
    void commitAsFinished() {
        try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM);
                TopicReader reader = new TopicReader(clients)) {
            Map<TopicPartition, Long> outcomes = reader.ends(reader.partitions(topics.outcomes()));
            Map<TopicPartition, OffsetAndMetadata> commits = new HashMap<>();
            reader.ends(reader.partitions(topics.submissions()))
                    .forEach((log, end) -> commits.put(
                            log,
                            new Checkpoint(
                                            outcomes.getOrDefault(
                                                    new TopicPartition(topics.outcomes(), log.partition()), 0L),
                                            null)
                                    .at(end)));
            cluster.await(clients.admin()
                    .alterConsumerGroupOffsets(topics.group(Channel.MAIL), commits)
                    .all());
        }
    }

    /** A record that fails shows when the console's answers are counted. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void write(String topic, String key, byte[] value) {
        template.send(topic, written % PARTITIONS, key, value);
    }

    @Override
    public void close() {
        template.getProducerFactory().reset();
    }
}
