package dev.formferry.worker.engine;

import dev.formferry.storage.kafka.KafkaClients;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Fetches small pieces of logs from any offset, and keeps the latest few. It connects on first use. */
final class Pieces implements AutoCloseable {

    /** Enough for two lanes that each read a dozen partitions in turn. */
    private static final int KEPT = 24;

    /** Enough for any fetch that will succeed. The feeder has other things to do while a partition has no leader. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final KafkaClients clients;
    private final int bytes;
    private final Deque<Piece> latest = new ArrayDeque<>();
    private @Nullable Consumer<String, byte[]> consumer;

    /** All the records that a log has from one offset to just before another. */
    record Piece(TopicPartition source, long from, long until, List<ConsumerRecord<String, byte[]>> records) {

        boolean has(long offset) {
            return from <= offset && offset < until;
        }
    }

    Pieces(KafkaClients clients, int bytes) {
        this.bytes = bytes;
        this.clients = clients;
    }

    /** Returns empty if Kafka has not answered yet. */
    Optional<Piece> at(TopicPartition source, long offset) {
        return latest.stream()
                .filter(piece -> piece.has(offset) && piece.source.equals(source))
                .findFirst()
                .or(() -> fetch(source, offset));
    }

    void forget(Piece piece) {
        latest.removeIf(kept -> kept.source.equals(piece.source) && kept.from == piece.from);
    }

    void forget() {
        latest.clear();
    }

    private Optional<Piece> fetch(TopicPartition source, long offset) {
        if (consumer == null) {
            // The consumer fetches ahead, and a fetch that waited at the end of a log would hold up the next.
            consumer = clients.consumer(Map.of(
                    "fetch.max.wait.ms", 0, "max.partition.fetch.bytes", bytes, "max.poll.records", Integer.MAX_VALUE));
        }
        consumer.assign(List.of(source));
        consumer.seek(source, offset);
        List<ConsumerRecord<String, byte[]>> records = consumer.poll(PATIENCE).records(source);
        // If the offset has expired, the consumer has moved on to the log's start, which may also be its end.
        long until = records.isEmpty()
                ? positionIn(consumer, source)
                : records.get(records.size() - 1).offset() + 1;
        if (until <= offset) {
            return Optional.empty();
        }
        Piece piece = new Piece(source, offset, until, records);
        latest.addFirst(piece);
        if (latest.size() > KEPT) {
            latest.removeLast();
        }
        return Optional.of(piece);
    }

    private static long positionIn(Consumer<String, byte[]> consumer, TopicPartition source) {
        try {
            return consumer.position(source, Duration.ZERO);
        } catch (TimeoutException unknown) {
            return 0;
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(consumer).ifPresent(open -> open.close(CloseOptions.timeout(Duration.ZERO)));
    }
}
