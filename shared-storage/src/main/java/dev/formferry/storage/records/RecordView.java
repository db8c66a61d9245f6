package dev.formferry.storage.records;

import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a table keeps of a topic's records.
 *
 * @param partition the only partition that is read, or null for all
 * @param reader turns a record into a value. An empty result removes the record's key, as a tombstone does
 */
public record RecordView<V>(
        Function<Topics, String> topic,
        String prefix,
        @Nullable Integer partition,
        Function<ConsumerRecord<String, byte[]>, Optional<V>> reader) {
    public RecordView<V> inPartition(int number) {
        return new RecordView<>(topic, prefix, number, reader);
    }
}
