package dev.formferry.model.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Envelope;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.KafkaTemplate;

/** Writes records for an operator who is waiting: all of them are in Kafka when it returns. */
public final class RecordWriter implements AutoCloseable {
    private final Cluster cluster;
    private final KafkaTemplate<String, byte[]> template;

    public RecordWriter(Cluster cluster) {
        this.cluster = cluster;
        this.template = cluster.template(
                Map.of("max.block.ms", 10_000, "request.timeout.ms", 10_000, "delivery.timeout.ms", 20_000));
    }

    public static ProducerRecord<String, byte[]> tombstone(String topic, int partition, String key) {
        return new ProducerRecord<>(topic, partition, key, null);
    }

    /** For a topic of one partition. Without a memo it is a tombstone. */
    public static ProducerRecord<String, byte[]> memo(String topic, String key, @Nullable Map<String, String> memo) {
        return new ProducerRecord<>(
                topic, 0, key, memo == null ? null : Envelope.ofMemo(memo).toBytes());
    }

    /** Returns their offsets. */
    public List<Long> write(List<ProducerRecord<String, byte[]>> records) {
        try {
            return writeOnce(records);
        } catch (Problem refused) {
            if (!TimestampCeiling.learnsFrom(refused)) {
                throw refused;
            }
            return writeOnce(records);
        }
    }

    private List<Long> writeOnce(List<ProducerRecord<String, byte[]>> records) {
        try {
            return records.stream().map(template::send).toList().stream()
                    .map(sent -> sent.join().getRecordMetadata().offset())
                    .toList();
        } catch (CompletionException | KafkaException | org.springframework.kafka.KafkaException failure) {
            // After some errors, such as a refused login, a producer fails for ever.
            close();
            throw cluster.problem(failure);
        }
    }

    @Override
    public void close() {
        template.getProducerFactory().reset();
    }
}
