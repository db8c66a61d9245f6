package dev.formferry.operations.backup;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One line of a topic's entry. A null value is a tombstone. */
record StoredRecord(
        int partition,
        long offset,
        long timestamp,
        @Nullable String key,
        byte @Nullable [] value) {
    static StoredRecord of(ConsumerRecord<String, byte[]> record) {
        return new StoredRecord(record.partition(), record.offset(), record.timestamp(), record.key(), record.value());
    }
}
