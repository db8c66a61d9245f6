package dev.formferry.worker.engine;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.records.Outcome;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** One partition number while it is this worker's: a cursor for each topic, and the outcomes they share. */
final class AssignedPartition {
    private final int number;
    private final Map<String, PartitionCursor> cursors = new LinkedHashMap<>();
    private final RecentOutcomes outcomes = new RecentOutcomes();
    private volatile int lastTier = 1;

    AssignedPartition(int number) {
        this.number = number;
    }

    int number() {
        return number;
    }

    RecentOutcomes outcomes() {
        return outcomes;
    }

    Collection<PartitionCursor> cursors() {
        return cursors.values();
    }

    PartitionCursor cursor(String topic) {
        return requireNonNull(cursors.get(topic), topic);
    }

    /** The highest retry tier. It is never the replay tier, which has no delay, so that a retry there would loop. */
    int lastTier() {
        return lastTier;
    }

    void addCursor(TopicPartition source, int tier, long start) {
        cursors.put(source.topic(), new PartitionCursor(this, source, tier, start));
        lastTier = Math.max(lastTier, tier);
    }

    /** Remembers an outcome that an earlier worker wrote, if a record that the outcome makes stale may still be read. */
    void recall(Outcome outcome, long offset, boolean replaysWait) {
        if (replaysWait || outcome.repeatsUntil() != null || RecentOutcomes.isAhead(outcome.trail(), offsets())) {
            outcomes.note(outcome, offset);
        }
    }

    /** What may be committed now, by topic. */
    Map<String, Long> offsets() {
        Map<String, Long> offsets = new HashMap<>();
        cursors.forEach((topic, cursor) -> offsets.put(topic, cursor.firstUnfinished()));
        return offsets;
    }
}
