package dev.formferry.worker.engine;

import dev.formferry.storage.records.Lane;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One form's lanes, and which of them gets the form's turn. The {@link JobQueue}'s lock guards it. */
final class FormQueue {

    /** A form is quiet while no more than this many of its deliveries wait. */
    private static final int QUIET = 10;

    /** Under a standing backlog, retries and jobs that were sent back still get every eighth of the form's turns each. */
    private static final int RETRY_TURN = 8;

    final String key;

    /** The lane that had the last turn stands last. */
    final List<LaneQueue> lanes = new ArrayList<>(2);

    Outlet outlet;
    private int turns;

    /** The job that is next in one of a lane's two lines. */
    record Choice(LaneQueue lane, boolean sentBack) {

        Deque<Job> line() {
            return sentBack ? lane.sentBack : lane.untried;
        }
    }

    FormQueue(String key, Outlet outlet) {
        this.key = key;
        this.outlet = outlet;
    }

    LaneQueue lane(Lane lane, boolean fresh) {
        for (LaneQueue known : lanes) {
            if (known.fresh == fresh && known.lane.equals(lane)) {
                return known;
            }
        }
        LaneQueue added = new LaneQueue(this, lane, fresh);
        lanes.add(added);
        return added;
    }

    /** How many of its deliveries wait, in memory or in Kafka. */
    int waiting() {
        return sum(lane -> lane.loaded() + lane.unread);
    }

    boolean isQuiet() {
        return waiting() <= QUIET;
    }

    /**
     * Of two forms, the one with the lower rank goes first. That is the one with other mail than auto-replies, and then the
     * one with fewer waiting. All forms that are not quiet count as equally deep.
     */
    int rank() {
        boolean onlyAutoReplies = sum(lane -> lane.isOfAutoReplies() ? 0 : lane.loaded() + lane.unread) == 0;
        return Math.min(waiting(), QUIET + 1) + (onlyAutoReplies ? QUIET + 1 : 0);
    }

    /** Auto-replies stay in Kafka while mail to the form's owner does. */
    boolean mayLoad(LaneQueue lane) {
        return !lane.isOfAutoReplies() || sum(other -> other.isOfAutoReplies() ? 0 : other.unread) == 0;
    }

    int underWayIn(Lane lane) {
        return sum(one -> one.lane.equals(lane) ? one.underWay : 0);
    }

    @Nullable
    Choice next(Predicate<Choice> mayGo) {
        Choice best = null;
        for (LaneQueue lane : lanes) {
            best = better(best, new Choice(lane, false), mayGo);
            best = better(best, new Choice(lane, true), mayGo);
        }
        return best;
    }

    void hadTurn(LaneQueue lane) {
        turns = (turns + 1) % RETRY_TURN;
        lanes.remove(lane);
        lanes.add(lane);
    }

    int sum(ToIntFunction<LaneQueue> figure) {
        int sum = 0;
        for (LaneQueue lane : lanes) {
            sum += figure.applyAsInt(lane);
        }
        return sum;
    }

    private @Nullable Choice better(@Nullable Choice best, Choice other, Predicate<Choice> mayGo) {
        return !other.line().isEmpty() && (best == null || order(other) < order(best)) && mayGo.test(other)
                ? other
                : best;
    }

    /** Auto-replies go last. Otherwise first attempts go first, except on the turns of the retries and of what was sent back. */
    private int order(Choice choice) {
        int order;
        if (choice.sentBack) {
            order = turns == RETRY_TURN / 2 ? 0 : 3;
        } else {
            order = choice.lane.fresh ? 1 : turns == 0 ? 0 : 2;
        }
        return choice.lane.isOfAutoReplies() ? order + 4 : order;
    }
}
