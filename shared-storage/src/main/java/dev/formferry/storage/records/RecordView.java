package dev.formferry.storage.records;

import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * What a table keeps of a topic's records.
 *
 * @param reader turns a record into a value. An empty result removes the record's key, as a tombstone does
 */
public record RecordView<V>(
        Function<Topics, String> topic, String prefix, Function<ConsumerRecord<String, byte[]>, Optional<V>> reader) {}
