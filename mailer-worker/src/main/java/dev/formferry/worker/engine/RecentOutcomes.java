package dev.formferry.worker.engine;

import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.NotedOutcome;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The recent outcomes of one partition, by which a record that is read again is known to be finished. An entry is kept
 * while a record that it makes stale could still be read, and no longer, so memory follows the unfinished work.
 */
final class RecentOutcomes {

    /** An operator may ask for a delivery just as it is finished, and that request takes a moment to arrive. */
    private static final Duration KEPT_AT_LEAST = Duration.ofSeconds(2);

    // Both maps are in the order of the outcomes topic. They are separate, so that the entries that are kept for
    // minutes do not hold up the pruning of the others.
    private final Map<String, NotedOutcome> passing = new LinkedHashMap<>();
    private final Map<String, NotedOutcome> repeatable = new LinkedHashMap<>();
    private final Map<String, Integer> underWay = new HashMap<>();
    private long end;

    /** Starts a delivery's next step, unless that step is finished or under way. */
    synchronized boolean tryStart(Outcome soFar) {
        String key = soFar.key();
        NotedOutcome known = passing.getOrDefault(key, repeatable.get(key));
        if ((known != null && known.covers(soFar)) || underWay.getOrDefault(key, -1) >= soFar.step()) {
            return false;
        }
        underWay.put(key, soFar.step());
        return true;
    }

    /** Outcomes must be noted in the order of their offsets. */
    synchronized void note(NotedOutcome outcome) {
        String key = outcome.key();
        passing.remove(key);
        repeatable.remove(key);
        underWay.remove(key, outcome.step() - 1);
        (outcome.repeatsUntil() == null ? passing : repeatable).put(key, outcome);
        reach(outcome.offset() + 1);
    }

    synchronized void reach(long offset) {
        end = Math.max(end, offset);
    }

    /** The offset that the next outcome will have, at least. */
    synchronized long end() {
        return end;
    }

    /** Forgets the oldest outcomes, up to the first that is still needed. It costs nothing for the rest. */
    synchronized void pruneOldest(Predicate<NotedOutcome> needed, Instant now) {
        for (Map<String, NotedOutcome> entries : List.of(passing, repeatable)) {
            Iterator<NotedOutcome> oldestFirst = entries.values().iterator();
            while (oldestFirst.hasNext() && mayGo(oldestFirst.next(), needed, now)) {
                oldestFirst.remove();
            }
        }
    }

    synchronized void pruneAll(Predicate<NotedOutcome> needed, Instant now) {
        List.of(passing, repeatable).forEach(entries -> entries.values().removeIf(entry -> mayGo(entry, needed, now)));
    }

    /** The offset of the first outcome from this offset on that has not been forgotten. */
    synchronized long firstFrom(long offset) {
        return Stream.of(passing, repeatable)
                .flatMap(entries -> entries.values().stream()
                        .dropWhile(entry -> entry.offset() < offset)
                        .limit(1))
                .mapToLong(NotedOutcome::offset)
                .reduce(end, Math::min);
    }

    /** The outcomes before an offset, oldest first, unless there are more of them than {@code most}. */
    synchronized Optional<List<NotedOutcome>> before(long offset, int most) {
        List<NotedOutcome> older = Stream.of(passing, repeatable)
                .flatMap(entries -> entries.values().stream()
                        .takeWhile(entry -> entry.offset() < offset)
                        .limit(most + 1L))
                .sorted(Comparator.comparingLong(NotedOutcome::offset))
                .toList();
        return older.size() > most ? Optional.empty() : Optional.of(older);
    }

    synchronized int size() {
        return passing.size() + repeatable.size();
    }

    private static boolean mayGo(NotedOutcome entry, Predicate<NotedOutcome> needed, Instant now) {
        return Duration.between(entry.at(), now).abs().compareTo(KEPT_AT_LEAST) >= 0 && !needed.test(entry);
    }
}
