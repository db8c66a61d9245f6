package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;

import dev.formferry.model.records.State;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Topics;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Knows the records of one partition that hold what has been erased, and that Kafka has not yet compacted away. */
final class Erased {
    private final Table<Instant> cancelled;

    /** For each key, the offset of its last tombstone or erased outcome. */
    private final Map<String, Long> removedAt = new HashMap<>();

    private final Topics topics;

    /** Reads the partition once. */
    Erased(TopicPartition partition, Topics topics, Table<Instant> cancelled, TopicReader reader) {
        this.topics = topics;
        this.cancelled = cancelled;
        reader.read(Map.of(partition, 0L), record -> {
            if (record.key() != null && isRemoval(record)) {
                removedAt.put(record.key(), record.offset());
            }
        });
    }

    boolean includes(ConsumerRecord<String, byte[]> record) {
        return record.key() != null
                && (record.offset() < removedAt.getOrDefault(record.key(), -1L) || isBeingErased(record));
    }

    private boolean isRemoval(ConsumerRecord<String, byte[]> record) {
        return record.value() == null
                || (record.topic().equals(topics.outcomes())
                        && OUTCOME.read(record.value())
                                .filter(outcome -> outcome.state() == State.ERASED)
                                .isPresent());
    }

    /** An erasure that has begun has written only its cancellation. Every record of a submission has the id as a part of its key. */
    private boolean isBeingErased(ConsumerRecord<String, byte[]> record) {
        if (record.topic().equals(topics.cancelled())) {
            return false;
        }
        return Stream.of(record.key().split("/", -1))
                .map(cancelled::get)
                .filter(Optional::isPresent)
                .anyMatch(upTo -> !isRemoval(record) && Cancellation.covers(upTo, RecordTypes.receivedAt(record)));
    }
}
