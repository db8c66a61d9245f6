package dev.formferry.console.dead;

import dev.formferry.model.kafka.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;

/** Writes records for an operator who is waiting: all of them are in Kafka when it returns. */
public final class Writer implements AutoCloseable {
    private final Cluster cluster;
    private final Producer<String, byte[]> producer;

    public Writer(Cluster cluster) {
        this.cluster = cluster;
        this.producer = cluster.producer(
                Map.of("max.block.ms", 10_000, "request.timeout.ms", 10_000, "delivery.timeout.ms", 20_000));
    }

    public static ProducerRecord<String, byte[]> tombstone(String topic, int partition, String key) {
        return new ProducerRecord<>(topic, partition, key, null);
    }

    public void write(List<ProducerRecord<String, byte[]>> records) {
        List<Future<RecordMetadata>> pending = new ArrayList<>();
        try {
            for (ProducerRecord<String, byte[]> record : records) {
                Future<RecordMetadata> sent = producer.send(record);
                // A send that timed out before it began is done at once; without this check each would wait its turn to
                // fail.
                if (sent.isDone()) {
                    cluster.await(sent);
                }
                pending.add(sent);
            }
        } catch (KafkaException failure) {
            throw cluster.problem(failure);
        }
        pending.forEach(cluster::await);
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(1));
    }
}
