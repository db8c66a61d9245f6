package dev.formferry.worker;

import dev.formferry.model.Background;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.worker.smtp.Relay;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Tells Kafka when the relay's state changes, so that {@code status} can say why mail is not flowing. */
final class RelayReports implements AutoCloseable {
    private final String worker;
    private final Platform platform;
    private final Relay relay;
    private final Background background = new Background("relay-reports", this::reportChange);
    private Optional<Relay.Trouble> reported = Optional.empty();

    RelayReports(String worker, Platform platform, Relay relay) {
        this.worker = worker;
        this.platform = platform;
        this.relay = relay;
    }

    void start() {
        background.start();
    }

    private Duration reportChange() {
        Optional<Relay.Trouble> trouble = relay.trouble();
        if (!trouble.equals(reported) && platform.kafka().isUp()) {
            // No news is a tombstone, so healthy workers leave nothing behind.
            byte[] report = trouble.map(known -> Envelope.of(new WorkerReport(worker, known.since(), known.reason()))
                            .toBytes())
                    .orElse(null);
            Cluster cluster = platform.cluster();
            try (Producer<String, byte[]> producer = cluster.producer(
                    Map.of("max.block.ms", 2_000, "request.timeout.ms", 2_000, "delivery.timeout.ms", 3_000))) {
                cluster.await(
                        producer.send(new ProducerRecord<>(cluster.topics().workers(), worker, report)));
                reported = trouble;
            } catch (Problem kafkaIsDown) {
                return Duration.ofSeconds(2);
            }
        }
        return Duration.ofSeconds(1);
    }

    @Override
    public void close() {
        background.close();
    }
}
