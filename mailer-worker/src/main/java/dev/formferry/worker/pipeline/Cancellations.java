package dev.formferry.worker.pipeline;

import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Outcome;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The submissions that were erased while they waited. Their own tombstones lie behind them, too late to stop them. */
final class Cancellations {
    private final TopicPartition partition;
    private final Set<String> ids = ConcurrentHashMap.newKeySet();
    private long position;

    Cancellations(Topics topics) {
        this.partition = new TopicPartition(topics.cancelled(), 0);
    }

    TopicPartition partition() {
        return partition;
    }

    long position() {
        return position;
    }

    void catchUp(TopicReader reader) {
        reader.read(Map.of(partition, position), this::note);
    }

    void note(ConsumerRecord<String, byte[]> record) {
        if (record.key() != null) {
            ids.add(record.key());
        }
        position = record.offset() + 1;
    }

    boolean cover(Outcome delivery) {
        return ids.contains(delivery.id());
    }
}
