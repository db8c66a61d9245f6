package dev.formferry.console.index;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.time.Monitors;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.BatchConsumerAwareMessageListener;
import org.springframework.kafka.listener.ConsumerSeekAware;

/** Puts what a container reads into the open index, and knows how far that has come. It ends at its first failure. */
final class IndexListener implements BatchConsumerAwareMessageListener<String, byte[]>, ConsumerSeekAware {
    /** Records are left to gather for this long, since a transaction costs more than its rows. */
    private static final Duration PAUSE = Duration.ofMillis(500);

    /** So many records in one pause are a burst, whose posts and mails need the cores more than the index does. */
    private static final int BURST = 50;

    /** With fewer records left than this, the index is not catching up any more. */
    private static final int NEARLY_CURRENT = 1_000;

    private static final Duration LONGEST_YIELD = Duration.ofMinutes(1);

    private final IndexWriter writer;
    private final Map<TopicPartition, Long> positions;
    private final TimeSource time;
    private int waiting;
    private volatile boolean stopped;
    private volatile @Nullable RuntimeException failure;

    IndexListener(IndexWriter writer, Map<TopicPartition, Long> positions, TimeSource time) {
        this.time = time;
        this.writer = writer;
        this.positions = new HashMap<>(positions);
    }

    @Override
    public void onMessage(List<ConsumerRecord<String, byte[]>> records, @Nullable Consumer<?, ?> reader) {
        if (stopped) {
            return;
        }
        Consumer<?, ?> consumer = requireNonNull(reader);
        try {
            writer.apply(records);
            Map<TopicPartition, Long> reached = new HashMap<>();
            records.forEach(
                    record -> reached.put(new TopicPartition(record.topic(), record.partition()), record.offset() + 1));
            advance(reached);
            if (isNearlyCurrent(consumer)) {
                gather(consumer);
            }
        } catch (RuntimeException broken) {
            // Not left to the container, which would go on with the next batch.
            failure = broken;
            stop();
        }
    }

    /** During a burst new records arrive while a batch is written, so the index is never quite current then. */
    private static boolean isNearlyCurrent(Consumer<?, ?> consumer) {
        return consumer.assignment().stream()
                        .mapToLong(partition -> consumer.currentLag(partition).orElse(0))
                        .sum()
                < NEARLY_CURRENT;
    }

    /** Waits for a pause, or until a burst is over, and no longer than until somebody needs the index. */
    private void gather(Consumer<?, ?> consumer) {
        Stopwatch yielded = time.stopwatch();
        long known = sum(positions());
        try {
            while (!waitUntil(() -> waiting > 0, PAUSE) && !stopped && !yielded.hasRun(LONGEST_YIELD)) {
                long before = known;
                known = sum(consumer.endOffsets(consumer.assignment(), Duration.ofSeconds(1)));
                if (known - before < BURST) {
                    return;
                }
            }
        } catch (KafkaException unknown) {
            // Then there is no burst to wait for.
        }
    }

    private static long sum(Map<TopicPartition, Long> offsets) {
        return offsets.values().stream().mapToLong(Long::longValue).sum();
    }

    /** Compaction can leave a partition's end with no record just before it. */
    @Override
    public void onIdleContainer(Map<TopicPartition, Long> assignments, ConsumerSeekCallback callback) {
        advance(assignments);
    }

    private synchronized void advance(Map<TopicPartition, Long> reached) {
        if (!stopped) {
            reached.forEach((partition, next) -> positions.merge(partition, next, Math::max));
            notifyAll();
        }
    }

    synchronized Map<TopicPartition, Long> positions() {
        return Map.copyOf(positions);
    }

    /** Returns whether the index reached these offsets in time. */
    synchronized boolean awaitOffsets(Map<TopicPartition, Long> ends, Duration patience, Indexer.Haste haste) {
        int hurrying = haste == Indexer.Haste.HURRY ? 1 : 0;
        waiting += hurrying;
        notifyAll();
        boolean reached = waitUntil(() -> hasReached(ends), patience);
        waiting -= hurrying;
        return reached;
    }

    private boolean hasReached(Map<TopicPartition, Long> ends) {
        return ends.entrySet().stream().allMatch(end -> positions.getOrDefault(end.getKey(), 0L) >= end.getValue());
    }

    private synchronized boolean waitUntil(BooleanSupplier condition, Duration patience) {
        return Monitors.await(this, () -> stopped || condition.getAsBoolean(), patience) && !stopped;
    }

    @Nullable
    RuntimeException failure() {
        return failure;
    }

    synchronized void stop() {
        stopped = true;
        notifyAll();
    }
}
