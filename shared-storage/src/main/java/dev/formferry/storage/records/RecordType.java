package dev.formferry.storage.records;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Reads and writes the records of one {@link RecordKind}. The keys that its methods take and give are without the kind's prefix. */
public final class RecordType<V> {
    /** The key of a kind that has one record at most, which is stored under the prefix alone. */
    public static final String ONLY = "";

    private final RecordKind kind;
    private final Function<Topics, String> topic;
    private final Function<Envelope, @Nullable V> unwrap;
    private final Function<V, Envelope> wrap;

    RecordType(
            RecordKind kind,
            Function<Topics, String> topic,
            Function<Envelope, @Nullable V> unwrap,
            Function<V, Envelope> wrap) {
        this.kind = kind;
        this.topic = topic;
        this.unwrap = unwrap;
        this.wrap = wrap;
    }

    public RecordKind kind() {
        return kind;
    }

    public String topicIn(Topics topics) {
        return topic.apply(topics);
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
        return topics -> new ProducerRecord<>(topic.apply(topics), partition, kind.prefix() + key, value);
    }

    /** @param keep gives what a table is to keep of a record, or null for nothing */
    public <U> RecordView<U> view(BiFunction<ConsumerRecord<String, byte[]>, V, @Nullable U> keep) {
        return new RecordView<>(
                topic, kind.prefix(), record -> read(record.value()).map(value -> keep.apply(record, value)));
    }
}
