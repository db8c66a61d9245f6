package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;

import dev.formferry.model.records.Outcome;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One partition of one topic. Its records finish in any order; its offset moves only past finished ones. */
final class PartitionCursor {
    /** In place of a retry tier, for {@code submissions}. */
    static final int FRESH = -1;

    private final AssignedPartition partition;
    private final TopicPartition source;
    private final int tier;
    private final Deque<ConsumerRecord<String, byte[]>> buffered = new ArrayDeque<>();
    private final NavigableMap<Long, Started> started = new TreeMap<>();
    private @Nullable Instant firstScheduledAt;
    private long next;
    private long lastWritten;
    private boolean paused;

    private record Started(long written, int jobs) {}

    PartitionCursor(AssignedPartition partition, TopicPartition source, int tier, long start) {
        this.partition = partition;
        this.source = source;
        this.tier = tier;
        this.next = start;
    }

    AssignedPartition partition() {
        return partition;
    }

    TopicPartition source() {
        return source;
    }

    int tier() {
        return tier;
    }

    boolean isFresh() {
        return tier == FRESH;
    }

    void buffer(List<ConsumerRecord<String, byte[]>> records) {
        buffered.addAll(records);
    }

    boolean hasBuffered() {
        return !buffered.isEmpty();
    }

    void setPaused(boolean wanted, Consumer<String, byte[]> reader) {
        if (paused == wanted) {
            return;
        }
        paused = wanted;
        if (paused) {
            reader.pause(List.of(source));
        } else {
            reader.resume(List.of(source));
        }
    }

    /** When the next record was scheduled, by the clock of the worker that wrote it. The records behind it came later. */
    Instant firstScheduledAt() {
        if (firstScheduledAt == null) {
            ConsumerRecord<String, byte[]> first = buffered.element();
            firstScheduledAt =
                    OUTCOME.read(first.value()).map(Outcome::at).orElse(Instant.ofEpochMilli(first.timestamp()));
        }
        return firstScheduledAt;
    }

    ConsumerRecord<String, byte[]> take() {
        firstScheduledAt = null;
        return buffered.remove();
    }

    synchronized void start(ConsumerRecord<String, byte[]> record, int jobs) {
        if (jobs > 0) {
            started.put(record.offset(), new Started(record.timestamp(), jobs));
        }
        next = record.offset() + 1;
        lastWritten = record.timestamp();
    }

    synchronized void finishJob(long offset) {
        started.computeIfPresent(
                offset, (key, record) -> record.jobs == 1 ? null : new Started(record.written, record.jobs - 1));
    }

    synchronized long firstUnfinished() {
        return started.isEmpty() ? next : started.firstKey();
    }

    /** Every record written before this time is finished. */
    synchronized Instant finishedUpTo(boolean readToTheEnd, Instant now) {
        if (!started.isEmpty()) {
            return Instant.ofEpochMilli(started.firstEntry().getValue().written);
        }
        return readToTheEnd && buffered.isEmpty() ? now : Instant.ofEpochMilli(lastWritten);
    }
}
