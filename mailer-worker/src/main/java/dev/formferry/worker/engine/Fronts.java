package dev.formferry.worker.engine;

import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.records.Lane;
import dev.formferry.storage.records.NotedOutcome;
import dev.formferry.storage.records.Stretch;
import dev.formferry.storage.records.Topics;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A partition's fronts at one moment.
 *
 * @param heads the front of a lane in which nothing waits
 * @param rear the front of all lanes together, which is what the committed offsets say
 * @param byLane by the form's name and not its key, since an outcome has only the name
 */
record Fronts(Front heads, Front rear, Map<Lane, Front> byLane) {

    static Fronts of(Collection<PartitionCursor> cursors, Predicate<PartitionCursor> isAtItsEnd, Instant now) {
        Map<String, Long> offsets = new HashMap<>();
        Instant readUpTo = now;
        boolean replaysWait = false;
        for (PartitionCursor cursor : cursors) {
            offsets.put(cursor.source().topic(), cursor.head());
            if (cursor.tier() <= Topics.REPLAY_TIER && !isAtItsEnd.test(cursor)) {
                // Goes by the records' times and not by the clock: a repeated post may be read hours after the
                // original.
                readUpTo = Collections.min(List.of(readUpTo, cursor.lastWritten()));
                replaysWait |= cursor.tier() == Topics.REPLAY_TIER;
            }
        }
        Front heads = new Front(offsets, readUpTo, replaysWait);
        Front rear = heads;
        Map<Lane, Front> byLane = new HashMap<>();
        for (PartitionCursor cursor : cursors) {
            for (Stretch stretch : cursor.unfinished()) {
                Lane named = new Lane(
                        FormKeys.nameIn(stretch.lane().formKey()),
                        stretch.lane().destination());
                byLane.put(named, byLane.getOrDefault(named, heads).before(cursor, stretch));
                rear = rear.before(cursor, stretch);
            }
        }
        return new Fronts(heads, rear, byLane);
    }

    /** Whether a record that this outcome makes stale may still be read, by a worker that knows where each lane stands. */
    boolean need(NotedOutcome outcome) {
        // The outcome of an unreadable record does not say in which lane the record was.
        Front front = outcome.lane().formKey().isEmpty() ? rear : byLane.getOrDefault(outcome.lane(), heads);
        return front.needs(outcome);
    }
}
