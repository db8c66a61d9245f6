package dev.formferry.worker.engine;

import dev.formferry.storage.records.NotedOutcome;
import dev.formferry.storage.records.Stretch;
import dev.formferry.storage.records.Topics;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * From where on a partition's records may still be read, and so which outcomes must be remembered.
 *
 * @param offsets by topic
 * @param finishedUpTo all posts and replays that were written before this time are finished
 * @param replaysWait a replay that is yet to be read may ask for any step that has just been finished
 */
record Front(Map<String, Long> offsets, Instant finishedUpTo, boolean replaysWait) {

    /** Whether a record that this outcome makes stale may still be read. */
    boolean needs(NotedOutcome outcome) {
        Instant repeatsUntil = outcome.repeatsUntil();
        return replaysWait
                || (repeatsUntil != null && repeatsUntil.isAfter(finishedUpTo))
                || outcome.trail().entrySet().stream()
                        .anyMatch(read -> read.getValue() >= offsets.getOrDefault(read.getKey(), Long.MAX_VALUE));
    }

    boolean hasReached(Map<String, Long> places) {
        return places.entrySet().stream()
                .allMatch(place -> offsets.getOrDefault(place.getKey(), 0L) >= place.getValue());
    }

    /** This front, moved back so that the stretch lies ahead of it. */
    Front before(PartitionCursor cursor, Stretch stretch) {
        Map<String, Long> earlier = new HashMap<>(offsets);
        earlier.merge(cursor.source().topic(), stretch.first(), Math::min);
        Instant written = Instant.ofEpochMilli(stretch.written());
        boolean mayRepeat = cursor.tier() <= Topics.REPLAY_TIER && written.isBefore(finishedUpTo);
        return new Front(
                earlier, mayRepeat ? written : finishedUpTo, replaysWait || cursor.tier() == Topics.REPLAY_TIER);
    }
}
