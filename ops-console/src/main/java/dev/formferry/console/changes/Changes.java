package dev.formferry.console.changes;

import dev.formferry.console.activity.Activity;
import dev.formferry.console.activity.ActivityLog;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Cancellation;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Lets a console make one change at a time, so that no change comes between another change's read and its write. */
@Component
public final class Changes {

    private final Lookups lookups;
    private final Submissions submissions;
    private final Tables tables;
    private final Erasure erasure;
    private final ActivityLog activity;

    Changes(Lookups lookups, Submissions submissions, Tables tables, Erasure erasure, ActivityLog activity) {
        this.lookups = lookups;
        this.submissions = submissions;
        this.tables = tables;
        this.erasure = erasure;
        this.activity = activity;
    }

    /** Runs a change once the index is current. */
    public synchronized <T> T alone(Supplier<T> change) {
        lookups.requireCurrent();
        return change.get();
    }

    /** Returns once the console no longer shows the submission. */
    public void erase(String id) {
        eraseAll(() -> List.of(submissions.find(id).orElseThrow(NotFound::new)));
    }

    /** Erases the submissions that a search finds, and returns them. */
    public List<Indexed> eraseAll(Supplier<List<Indexed>> search) {
        return alone(() -> {
            List<Indexed> rows = search.get();
            // Recorded first, since an erasure that is cut short is finished later.
            activity.submissions(Activity.Action.ERASE, ActivityLog.countsOf(rows), Bulk.Action.ERASE.record);
            erase(rows);
            return rows;
        });
    }

    /** Call this while {@link #alone}. It records nothing. */
    void erase(List<Indexed> rows) {
        List<String> failures = erasure.erase(rows);
        if (!failures.isEmpty()) {
            throw new Problem(failures.get(0)
                    + " Nothing more is sent for the submission, and the console keeps trying to erase it.");
        }
    }

    /** Whether any console has begun to erase the submission by now. */
    boolean isErased(Indexed row) {
        tables.of(Cancellation.UP_TO).current();
        return erasure.isCancelled(row);
    }

    /** Changes a submission as it is now, and returns once the console shows the effect. */
    <T> T toOne(String id, Function<Indexed, T> change) {
        return toEach(List.of(id), rows -> change.apply(rows.get(0)));
    }

    <T> T toEach(List<String> ids, Function<List<Indexed>, T> change) {
        return toThoseLeft(ids, rows -> {
            if (rows.size() < Set.copyOf(ids).size()) {
                throw new NotFound();
            }
            return change.apply(rows);
        });
    }

    /** Leaves out the submissions that have been erased. */
    synchronized <T> T toThoseLeft(List<String> ids, Function<List<Indexed>, T> change) {
        lookups.requireCurrent();
        Table<Instant> cancelled = tables.of(Cancellation.UP_TO).current();
        List<Indexed> rows = submissions.findAll(ids).stream()
                .filter(row -> !erasure.isCancelled(row))
                .toList();
        T result = change.apply(rows);
        // Another console may have erased one of them meanwhile, and this change may have written it back.
        // Only a cancellation says so: an index that is being rebuilt also lacks submissions that nobody has erased.
        cancelled.current();
        lookups.refresh();
        List<Indexed> erased = rows.stream().filter(erasure::isCancelled).toList();
        if (!erased.isEmpty()) {
            erasure.erase(erased);
        }
        return result;
    }
}
