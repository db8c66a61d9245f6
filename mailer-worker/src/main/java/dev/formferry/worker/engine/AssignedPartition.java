package dev.formferry.worker.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.records.LaneCheckpoint;
import dev.formferry.storage.records.NotedOutcome;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** One partition number while it is this worker's: a cursor for each topic, the outcomes they share, and its checkpoints. */
final class AssignedPartition {

    /** A lane that is stopped keeps needing the few outcomes that overtook its first job. The checkpoint carries that many. */
    private static final int MOST_OLDER_OUTCOMES = 200;

    private final int number;
    private final int recordsPerCheckpoint;
    private final Map<String, PartitionCursor> cursors = new LinkedHashMap<>();
    private final RecentOutcomes outcomes = new RecentOutcomes();
    private volatile int lastTier = 1;

    /** The heads at the last lane checkpoint, or when the committed offsets had last caught up with the heads before. */
    private Map<String, Long> milestone = Map.of();

    private long outcomesAtMilestone;

    /** The sum of the offsets from which a takeover would read, as of the milestone. */
    private long recordsSaved;

    /**
     * While there is a lane checkpoint, this worker forgets outcomes that a start from the committed offsets would need. Until
     * those offsets have caught up, the commits therefore go on naming this outcome.
     */
    private OptionalLong outcomesFromWithoutLanes = OptionalLong.empty();

    AssignedPartition(int number, int recordsPerCheckpoint) {
        this.recordsPerCheckpoint = recordsPerCheckpoint;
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

    void addCursor(TopicPartition source, int tier, long start, long end) {
        cursors.put(source.topic(), new PartitionCursor(this, source, tier, start, end));
        lastTier = Math.max(lastTier, tier);
    }

    /** @param outcomesFrom as the commits have it */
    void resume(LaneCheckpoint checkpoint, long outcomesFrom) {
        checkpoint.logs().forEach((topic, log) -> cursor(topic).resume(log));
        outcomesFromWithoutLanes = OptionalLong.of(outcomesFrom);
        milestone = cursors().stream().collect(toMap(cursor -> cursor.source().topic(), PartitionCursor::head));
        recordsSaved = sum(milestone);
        outcomesAtMilestone = checkpoint.outcomesFrom();
    }

    /** What may be committed now. */
    Map<TopicPartition, OffsetAndMetadata> commits(ChannelTopics topics) {
        long outcomesFrom = outcomesFromWithoutLanes.orElseGet(() -> outcomes.firstFrom(0));
        return cursors().stream()
                .collect(toMap(
                        PartitionCursor::source,
                        cursor -> cursor.commit(outcomesFrom, outcomesFromWithoutLanes.isPresent(), topics)));
    }

    /**
     * Forgets the outcomes that no longer matter. If the lanes have moved far ahead of the committed offsets, it returns a new
     * lane checkpoint.
     */
    Optional<LaneCheckpoint> tidy(Fronts fronts, ChannelTopics topics, Instant now) {
        outcomes.pruneOldest(fronts.rear()::needs, now);
        Map<String, Long> heads = fronts.heads().offsets();
        if (fronts.rear().hasReached(milestone)) {
            outcomesFromWithoutLanes = OptionalLong.empty();
            passMilestone(heads, sum(fronts.rear().offsets()));
            return Optional.empty();
        }
        // The more lanes a checkpoint lists, the less often it is written.
        long unsaved = sum(heads) - recordsSaved + outcomes.end() - outcomesAtMilestone;
        if (unsaved < Math.max(recordsPerCheckpoint, 2 * fronts.byLane().size())) {
            return Optional.empty();
        }
        outcomesFromWithoutLanes = OptionalLong.of(outcomesFromWithoutLanes.orElseGet(() -> outcomes.firstFrom(0)));
        outcomes.pruneAll(fronts::need, now);
        Optional<List<NotedOutcome>> older = outcomes.before(outcomesAtMilestone, MOST_OLDER_OUTCOMES);
        long outcomesFrom = outcomes.firstFrom(older.isPresent() ? outcomesAtMilestone : 0);
        Map<String, LaneCheckpoint.Log> logs = new HashMap<>();
        cursors.forEach((topic, cursor) -> logs.put(topic, cursor.checkpoint(topics)));
        passMilestone(heads, sum(heads));
        return Optional.of(new LaneCheckpoint(logs, outcomesFrom, older.orElse(List.of())));
    }

    private void passMilestone(Map<String, Long> heads, long saved) {
        milestone = heads;
        recordsSaved = saved;
        outcomesAtMilestone = outcomes.end();
    }

    private static long sum(Map<String, Long> offsets) {
        return offsets.values().stream().mapToLong(offset -> offset).sum();
    }
}
