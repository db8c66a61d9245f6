package dev.formferry.storage.records;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * One kind of record: where it is stored, and which part of the {@link Envelope} it fills. Kinds that share a topic differ
 * in the start of their keys. The keys that the methods here take and give are without that prefix.
 */
public record RecordType<V>(
        Function<Topics, String> topic,
        String prefix,
        Function<Envelope, @Nullable V> unwrap,
        Function<V, Envelope> wrap) {
    /** The key of a kind that has one record at most, which is stored under the prefix alone. */
    public static final String ONLY = "";

    /** For a record of plain values, which is stored as a map of texts. */
    public static <V extends Record> RecordType<V> memo(Function<Topics, String> topic, String prefix, Class<V> type) {
        return memo(topic, prefix, type, " ");
    }

    /** @param separator stands between the items of a list */
    public static <V extends Record> RecordType<V> memo(
            Function<Topics, String> topic, String prefix, Class<V> type, String separator) {
        Memos<V> memos = new Memos<>(type, separator);
        return new RecordType<>(topic, prefix, memos::read, memos::write);
    }

    /** Returns empty for a tombstone, for another kind of record, and for a record that this release cannot read. */
    public Optional<V> read(byte @Nullable [] value) {
        return Envelope.tryRead(value).map(unwrap);
    }

    public byte[] bytesOf(V value) {
        return wrap.apply(value).toBytes();
    }

    /** For a topic of one partition. */
    public Write put(String key, V value) {
        return put(0, key, value);
    }

    /** @param partition null to choose it by the key */
    public Write put(@Nullable Integer partition, String key, V value) {
        return putBytes(partition, key, bytesOf(value));
    }

    /** For a topic of one partition. */
    public Write remove(String key) {
        return remove(0, key);
    }

    public Write remove(int partition, String key) {
        return putBytes(partition, key, null);
    }

    public Write putOrRemove(String key, Optional<V> value) {
        return putBytes(0, key, value.map(this::bytesOf).orElse(null));
    }

    public Write putBytes(@Nullable Integer partition, String key, byte @Nullable [] value) {
        return topics -> new ProducerRecord<>(topic.apply(topics), partition, prefix + key, value);
    }

    /** @param keep gives what a table is to keep of a record, or null for nothing */
    public <U> RecordView<U> view(BiFunction<ConsumerRecord<String, byte[]>, V, @Nullable U> keep) {
        return new RecordView<>(
                topic, prefix, null, record -> read(record.value()).map(value -> keep.apply(record, value)));
    }
}
