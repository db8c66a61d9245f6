package dev.formferry.worker.engine;

import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The forms that wait for one outlet, such as a relay: whose turn it is, and how much memory each lane may take. The {@link
 * JobQueue}'s lock guards it.
 */
final class Outlet {

    /** Every eighth turn goes to the form that has waited longest, whatever its rank, so that no form starves. */
    private static final int UNRANKED_TURN = 8;

    /** A lane may grow to this fraction of the free room. So some room is always left for a lane that has nothing yet. */
    private static final int SHARE = 8;

    final String name;
    final Condition jobAdded;

    /** How many deliveries may be under way at once. */
    int width;

    int underWay;
    int retriesUnderWay;

    /** Whether a job has been sent back since the last turn. */
    boolean justSentBack;

    /** The forms that have jobs in memory. The form that had the last turn stands last. */
    private final Set<FormQueue> rotation = new LinkedHashSet<>();

    private final Sizes sizes;
    private int loaded;
    private long weight;
    private int turns;

    Outlet(String name, int width, Sizes sizes, Condition jobAdded) {
        this.sizes = sizes;
        this.name = name;
        this.width = width;
        this.jobAdded = jobAdded;
    }

    /** How many jobs wait in memory. */
    int loaded() {
        return loaded;
    }

    boolean hasRoomFor(LaneQueue lane) {
        return roomFor(lane) > 0;
    }

    /** Each reading costs a fetch, so a lane waits until there is room for many jobs. */
    boolean hasRoomWorthAReading(LaneQueue lane) {
        return roomFor(lane) > room() / SHARE;
    }

    /** The best rank among the forms that have a job in memory. */
    int bestRank() {
        return rotation.stream().mapToInt(FormQueue::rank).min().orElse(Integer.MAX_VALUE);
    }

    void add(LaneQueue lane, Job job, boolean sentBack) {
        (sentBack ? lane.sentBack : lane.untried).add(job);
        count(lane, job, 1);
        rotation.add(lane.form);
        jobAdded.signal();
    }

    FormQueue.@Nullable Choice next(Predicate<FormQueue.Choice> mayGo) {
        FormQueue.Choice best = null;
        int bestRank = Integer.MAX_VALUE;
        for (FormQueue form : rotation) {
            int rank = turns == UNRANKED_TURN - 1 ? 0 : form.rank();
            FormQueue.Choice choice = rank < bestRank ? form.next(mayGo) : null;
            if (choice != null) {
                best = choice;
                bestRank = rank;
            }
        }
        return best;
    }

    Job take(FormQueue.Choice choice) {
        FormQueue form = choice.lane().form;
        Job job = choice.line().remove();
        count(choice.lane(), job, -1);
        form.hadTurn(choice.lane());
        turns = (turns + 1) % UNRANKED_TURN;
        justSentBack = false;
        rotation.remove(form);
        if (form.sum(LaneQueue::loaded) > 0) {
            rotation.add(form);
        }
        return job;
    }

    /** Removes and returns those of a form's waiting jobs that pass the test. */
    List<Job> remove(FormQueue form, Predicate<Job> which) {
        List<Job> removed = new ArrayList<>();
        for (LaneQueue lane : form.lanes) {
            for (Deque<Job> line : List.of(lane.sentBack, lane.untried)) {
                for (Job job : line.stream().filter(which).toList()) {
                    count(lane, job, -1);
                    removed.add(job);
                }
                line.removeIf(which);
            }
        }
        if (form.sum(LaneQueue::loaded) == 0) {
            rotation.remove(form);
        }
        return removed;
    }

    /** The last quarter of the room is kept for quiet forms. */
    private long roomFor(LaneQueue lane) {
        return (lane.form.isQuiet() ? room() : room() / 4 * 3) - weight - SHARE * lane.weight;
    }

    private long room() {
        return sizes.roomFor(width);
    }

    private void count(LaneQueue lane, Job job, int sign) {
        loaded += sign;
        weight += (long) sign * LaneQueue.weightOf(job);
        lane.weight += (long) sign * LaneQueue.weightOf(job);
    }
}
