package dev.formferry.console.changes;

import dev.formferry.console.activity.Activity;
import dev.formferry.console.activity.ActivityLog;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.stereotype.Component;

/** Marks or erases everything that a filter matches. It works in batches, between which other changes get their turn. */
@Component
public final class Bulk {
    private static final int BATCH = 500;

    /** Enough for the filter to hold further copies. More would crowd out the marks that a person has made one by one. */
    private static final int LESSONS = 10;

    private final Lookups lookups;
    private final Submissions submissions;
    private final Changes changes;
    private final SpamMarking marking;
    private final ActivityLog activity;

    Bulk(Lookups lookups, Submissions submissions, Changes changes, SpamMarking marking, ActivityLog activity) {
        this.lookups = lookups;
        this.submissions = submissions;
        this.changes = changes;
        this.marking = marking;
        this.activity = activity;
    }

    public enum Action {
        SPAM("Marked %s as spam."),
        NOT_SPAM("Marked %s as not spam."),
        ERASE("Erased %s.");

        /** The sentence for the record of activity. */
        final String record;

        Action(String record) {
            this.record = record;
        }
    }

    /** How many submissions an action would take. */
    public int count(Filter filter) {
        requireNarrow(filter);
        lookups.requireCurrent();
        return submissions.count(filter, Integer.MAX_VALUE);
    }

    /** Returns how many submissions it has taken. If more than {@code atMost} match, it takes none. */
    public int apply(Action action, Filter filter, long atMost) {
        requireNarrow(filter);
        lookups.requireCurrent();
        AtomicInteger done = new AtomicInteger();
        Map<String, Long> counts = new TreeMap<>();
        try {
            submissions.inBatches(
                    filter,
                    BATCH,
                    count -> requireAtMost(count, atMost),
                    ids -> done.addAndGet(take(action, ids, done.get() == 0, counts)));
            if (action == Action.SPAM) {
                marking.holdDeadLettersOfSpam();
            }
        } catch (Problem problem) {
            throw done.get() == 0
                    ? problem
                    : new Problem(
                            "This stopped after " + Text.count(done.get(), "submission")
                                    + ". Repeat it for the rest. The next batch failed: " + problem.getMessage(),
                            problem);
        } finally {
            activity.submissions(
                    action == Action.ERASE ? Activity.Action.ERASE : Activity.Action.MARK, counts, action.record);
        }
        return done.get();
    }

    /** Returns how many of one batch's submissions were still there, and adds them to the counts. */
    private int take(Action action, List<String> ids, boolean first, Map<String, Long> counts) {
        return changes.alone(() -> {
            List<Indexed> rows = submissions.findAll(ids);
            ActivityLog.countsOf(rows).forEach((form, count) -> counts.merge(form, count, Long::sum));
            if (action != Action.ERASE) {
                return marking.markBatch(ids, action == Action.SPAM, first ? LESSONS : 0);
            }
            changes.erase(rows);
            return rows.size();
        });
    }

    /** Returns the filter, unless it could mean nearly everything. */
    public static Filter requireNarrow(Filter filter) {
        if (!filter.isNarrow()) {
            throw new Filter.BadRequest(
                    "Choose the submissions by a form, an address, a state, words or days. Without such a filter, nothing is changed.");
        }
        return filter;
    }

    private static void requireAtMost(int count, long atMost) {
        if (count > atMost) {
            throw new Refused("Nothing was changed, because the filter now matches " + Text.count(count, "submission")
                    + ", and you have confirmed at most " + atMost + ".");
        }
    }
}
