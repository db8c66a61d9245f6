package dev.formferry.worker.engine;

import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recent outcomes of one partition, by which a record that is read again is known to be finished. An entry is kept
 * while a record that it makes stale could still be read, and no longer, so memory follows the unfinished work.
 */
final class RecentOutcomes {
    /** An operator may ask for a delivery just as it is finished, and that request takes a moment to arrive. */
    private static final Duration KEPT_AT_LEAST = Duration.ofSeconds(2);

    private record Entry(
            int step,
            State state,
            Instant at,
            long offset,
            Map<String, Long> trail,
            @Nullable Instant repeatsUntil) {
        boolean covers(Outcome soFar) {
            // An idempotency key can bring the id of an erased post again, as a new message.
            boolean postedAgain =
                    state == State.ERASED && soFar.step() == 0 && soFar.at().isAfter(at);
            // Mail that was sent can bounce and be replayed. Asked for again, so can mail that was discarded.
            boolean replayed = soFar.state() == State.QUEUED
                    && (state == State.SENT ? soFar.step() >= step : state == State.DISCARDED && soFar.step() > step);
            return !postedAgain && !replayed && (state.isFinal() || step > soFar.step());
        }
    }

    // Both maps are in the order of the outcomes topic. They are separate, so that the entries that are kept for
    // minutes do not hold up the pruning of the others.
    private final Map<String, Entry> passing = new LinkedHashMap<>();
    private final Map<String, Entry> repeatable = new LinkedHashMap<>();
    private final Map<String, Integer> underWay = new HashMap<>();
    private long end;

    /** Starts a delivery's next step, unless that step is finished or under way. */
    synchronized boolean tryStart(Outcome soFar) {
        String key = soFar.key();
        Entry known = passing.getOrDefault(key, repeatable.get(key));
        if ((known != null && known.covers(soFar)) || underWay.getOrDefault(key, -1) >= soFar.step()) {
            return false;
        }
        underWay.put(key, soFar.step());
        return true;
    }

    /** Outcomes must be noted in the order of their offsets. */
    synchronized void note(Outcome outcome, long offset) {
        String key = outcome.key();
        passing.remove(key);
        repeatable.remove(key);
        underWay.remove(key, outcome.step() - 1);
        var entry = new Entry(
                outcome.step(), outcome.state(), outcome.at(), offset, outcome.trail(), outcome.repeatsUntil());
        (entry.repeatsUntil == null ? passing : repeatable).put(key, entry);
        reach(offset + 1);
    }

    synchronized void reach(long offset) {
        end = Math.max(end, offset);
    }

    /**
     * Forgets what no longer matters.
     *
     * @param finishedUpTo all posts and replays written before this time are finished
     */
    synchronized void prune(Map<String, Long> offsets, Instant finishedUpTo, Instant now) {
        prune(passing, offsets, finishedUpTo, now);
        prune(repeatable, offsets, finishedUpTo, now);
    }

    /** The offset of the first outcome that has not been forgotten. */
    synchronized long firstThatMatters() {
        return Stream.of(passing, repeatable)
                .flatMap(entries -> entries.values().stream().limit(1))
                .mapToLong(Entry::offset)
                .reduce(end, Math::min);
    }

    private void prune(Map<String, Entry> entries, Map<String, Long> offsets, Instant finishedUpTo, Instant now) {
        for (Iterator<Entry> oldestFirst = entries.values().iterator(); oldestFirst.hasNext(); oldestFirst.remove()) {
            Entry entry = oldestFirst.next();
            if (Duration.between(entry.at, now).abs().compareTo(KEPT_AT_LEAST) < 0
                    || isAhead(entry.trail, offsets)
                    || (entry.repeatsUntil != null && entry.repeatsUntil.isAfter(finishedUpTo))) {
                return;
            }
        }
    }

    /** Whether a worker starting from these offsets would read a record of this trail. */
    static boolean isAhead(Map<String, Long> trail, Map<String, Long> offsets) {
        return trail.entrySet().stream()
                .anyMatch(read -> read.getValue() >= offsets.getOrDefault(read.getKey(), Long.MAX_VALUE));
    }
}
