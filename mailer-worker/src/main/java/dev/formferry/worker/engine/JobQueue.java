package dev.formferry.worker.engine;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Lane;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The few jobs that wait in memory, between the feeder's thread and the senders'. Each {@link Outlet} gives its forms
 * turns. Retries never take an outlet's last free sender, and no job starts without a lease.
 */
@SuppressWarnings("WaitNotInLoop") // The callers loop: they have other things to look at between waits.
final class JobQueue {

    private static final Duration LONGEST_WAIT_FOR_A_TURN = Duration.ofMillis(250);

    private final Carrier carrier;
    private final Sizes sizes;
    private final TimeSource time;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition withdrawnJobEnded = lock.newCondition();
    private final Condition resting = lock.newCondition();
    private final Map<String, Outlet> outlets = new HashMap<>();
    private final Map<String, FormQueue> forms = new HashMap<>();
    private final Set<LaneQueue> behind = new LinkedHashSet<>();
    private final IdentityHashMap<Job, Outlet> underWay = new IdentityHashMap<>();
    private Predicate<Job> withdrawn = job -> false;
    private MembershipLease lease = MembershipLease.NONE;
    private boolean held;
    private long added;
    private long started;

    /**
     * A lane that has unread records and room for them.
     *
     * @param rank its form's, if that is quiet
     * @param fed the lowest is of the lane that has gone longest without a new job
     */
    record Hungry(Lane lane, boolean fresh, OptionalInt rank, long fed) {}

    JobQueue(Carrier carrier, Sizes sizes, TimeSource time) {
        this.sizes = sizes;
        this.carrier = carrier;
        this.time = time;
    }

    /** @param unreadFirst whether the lane's unread records come before the record in question */
    boolean hasRoom(Lane lane, boolean fresh, boolean unreadFirst) {
        return locked(() -> {
            LaneQueue queue = laneOf(lane, fresh);
            return !(unreadFirst && queue.unread > 0)
                    && queue.form.mayLoad(queue)
                    && queue.form.outlet.hasRoomFor(queue);
        });
    }

    void add(Job job) {
        run(() -> add(job, false));
    }

    /** Notes that more or fewer of a lane's records are left in Kafka. */
    void countUnread(Lane lane, boolean fresh, int change) {
        run(() -> {
            LaneQueue queue = laneOf(lane, fresh);
            queue.unread += change;
            if (queue.unread > 0) {
                behind.add(queue);
            } else {
                behind.remove(queue);
            }
        });
    }

    boolean hasUnread() {
        return locked(() -> !behind.isEmpty());
    }

    /** A quiet form that has had no job yet is read for at once if it would be next. Other lanes wait until a reading is worth its cost. */
    List<Hungry> hungry() {
        return locked(() -> {
            Map<Outlet, Integer> bestRanks = new HashMap<>();
            List<Hungry> hungry = new ArrayList<>();
            for (LaneQueue lane : behind) {
                Outlet outlet = lane.form.outlet;
                boolean quiet = lane.form.isQuiet();
                boolean isNext = quiet
                        && lane.fed == 0
                        && lane.form.rank() < bestRanks.computeIfAbsent(outlet, Outlet::bestRank);
                if ((isNext ? outlet.hasRoomFor(lane) : outlet.hasRoomWorthAReading(lane)) && lane.form.mayLoad(lane)) {
                    hungry.add(new Hungry(
                            lane.lane,
                            lane.fresh,
                            quiet ? OptionalInt.of(lane.form.rank()) : OptionalInt.empty(),
                            lane.fed));
                }
            }
            return hungry;
        });
    }

    /** Follows the settings: the outlets' widths, and which form uses which outlet. Forgets the forms that have nothing to do. */
    void review() {
        run(() -> {
            outlets.values().forEach(outlet -> outlet.width = carrier.width(outlet.name));
            forms.values().removeIf(form -> form.waiting() + form.sum(lane -> lane.underWay) == 0);
            forms.values().forEach(this::moveToItsOutlet);
        });
    }

    /** How many senders each outlet has work for, if it has any. */
    Map<String, Integer> sendersWanted() {
        return locked(() -> {
            Map<String, Integer> wanted = new HashMap<>();
            for (Outlet outlet : outlets.values()) {
                if (outlet.loaded() + outlet.underWay > 0) {
                    wanted.put(outlet.name, Math.min(outlet.width, outlet.loaded() + outlet.underWay));
                }
            }
            return wanted;
        });
    }

    /** How many jobs have been started so far. */
    long started() {
        return locked(() -> started);
    }

    boolean hasJobsUnderWay() {
        return locked(() -> !underWay.isEmpty());
    }

    boolean isIdle() {
        return locked(() -> underWay.isEmpty() && !hasJobsWaiting());
    }

    /** Wakes every sender that waits for a job. */
    void wakeAll() {
        run(() -> outlets.values().forEach(outlet -> outlet.jobAdded.signalAll()));
    }

    boolean needsLease() {
        return locked(() -> hasJobsWaiting() && lease.needsRenewal(time));
    }

    void setLease(MembershipLease renewed) {
        openOrClose(() -> lease = renewed);
    }

    /** While the queue is held, no job starts. */
    void setHeld(boolean wanted) {
        openOrClose(() -> held = wanted);
    }

    /** Waits a moment for a job and for the agent's turn. A job is taken only when it can start at once. */
    @Nullable
    Job take(String outletName, DeliveryAgent agent, Duration patience) throws InterruptedException {
        lock.lock();
        try {
            Outlet outlet = outlet(outletName);
            FormQueue.Choice best = next(outlet, any -> true);
            if (best == null && outlet.jobAdded.awaitNanos(patience.toNanos()) > 0) {
                best = next(outlet, any -> true);
            }
            FormQueue.Choice granted = best == null ? null : awaitTurn(outlet, best, agent, patience);
            if (granted == null) {
                return null;
            }
            Job job = outlet.take(granted);
            underWay.put(job, outlet);
            countUnderWay(job, outlet, 1);
            started++;
            return job;
        } finally {
            lock.unlock();
        }
    }

    /** @param again whether the job goes back into the queue, where it holds up no other mail */
    void release(Job job, boolean again) {
        run(() -> {
            Outlet outlet = requireNonNull(underWay.remove(job));
            countUnderWay(job, outlet, -1);
            if (withdrawn.test(job)) {
                withdrawnJobEnded.signalAll();
            } else if (again) {
                outlet.justSentBack = true;
                moveToItsOutlet(laneOf(job.lane(), job.isFresh()).form);
                add(job, true);
            }
        });
    }

    /** Drops these jobs, and waits for those that are already under way. */
    void withdraw(Predicate<Job> which) {
        lock.lock();
        try {
            withdrawn = which;
            forms.values().forEach(form -> form.outlet.remove(form, which));
            while (underWay.keySet().stream().anyMatch(which)) {
                withdrawnJobEnded.awaitUninterruptibly();
            }
        } finally {
            withdrawn = job -> false;
            lock.unlock();
        }
    }

    /**
     * A paused relay has different waits for a mail that it has sent back and for one that it has not seen, so a job of each
     * kind asks. After a job was sent back, an untried one asks first, since the job itself may have been the cause.
     */
    private FormQueue.@Nullable Choice awaitTurn(
            Outlet outlet, FormQueue.Choice best, DeliveryAgent agent, Duration patience) throws InterruptedException {
        long shortest = Math.min(patience.toNanos(), LONGEST_WAIT_FOR_A_TURN.toNanos());
        boolean sentBackFirst = best.sentBack() && !outlet.justSentBack;
        for (boolean sentBack : List.of(sentBackFirst, !sentBackFirst)) {
            FormQueue.Choice choice =
                    best.sentBack() == sentBack ? best : next(outlet, one -> one.sentBack() == sentBack);
            if (choice != null) {
                Turn turn = agent.requestTurn(sentBack);
                if (turn.isGranted()) {
                    return choice;
                }
                shortest = Math.min(shortest, turn.askAgainIn().toNanos());
            }
        }
        // Another agent may have a turn, so the signal is passed on, and this agent waits on another condition.
        outlet.jobAdded.signal();
        resting.awaitNanos(shortest);
        return null;
    }

    private FormQueue.@Nullable Choice next(Outlet outlet, Predicate<FormQueue.Choice> wanted) {
        boolean retriesMayGo = outlet.retriesUnderWay < Math.max(1, outlet.width - 1);
        return !isOpen()
                ? null
                : outlet.next(choice -> wanted.test(choice)
                        && (choice.lane().fresh || retriesMayGo)
                        && choice.lane().form.underWayIn(choice.lane().lane) < carrier.widthPerLane());
    }

    private void add(Job job, boolean sentBack) {
        LaneQueue lane = laneOf(job.lane(), job.isFresh());
        lane.fed = ++added;
        lane.form.outlet.add(lane, job, sentBack);
    }

    private void countUnderWay(Job job, Outlet outlet, int change) {
        laneOf(job.lane(), job.isFresh()).underWay += change;
        outlet.underWay += change;
        outlet.retriesUnderWay += job.isFresh() ? 0 : change;
    }

    private void moveToItsOutlet(FormQueue form) {
        Outlet now = outlet(carrier.outletOf(form.key));
        if (!now.equals(form.outlet)) {
            List<Job> jobs = form.outlet.remove(form, job -> true);
            form.outlet = now;
            jobs.forEach(job -> add(job, false));
        }
    }

    private LaneQueue laneOf(Lane lane, boolean fresh) {
        return forms.computeIfAbsent(lane.formKey(), key -> new FormQueue(key, outlet(carrier.outletOf(key))))
                .lane(lane, fresh);
    }

    private Outlet outlet(String name) {
        return outlets.computeIfAbsent(
                name, first -> new Outlet(name, carrier.width(name), sizes, lock.newCondition()));
    }

    private boolean hasJobsWaiting() {
        return outlets.values().stream().anyMatch(outlet -> outlet.loaded() > 0);
    }

    private boolean isOpen() {
        return !held && lease.isValid(time);
    }

    private void openOrClose(Runnable change) {
        run(() -> {
            boolean wasOpen = isOpen();
            change.run();
            if (!wasOpen && isOpen()) {
                outlets.values().stream()
                        .filter(outlet -> outlet.loaded() > 0)
                        .forEach(outlet -> outlet.jobAdded.signalAll());
            }
        });
    }

    private void run(Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }

    private <T> T locked(Supplier<T> question) {
        lock.lock();
        try {
            return question.get();
        } finally {
            lock.unlock();
        }
    }
}
