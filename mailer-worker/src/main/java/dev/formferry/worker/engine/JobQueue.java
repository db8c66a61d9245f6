package dev.formferry.worker.engine;

import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The few jobs that wait in memory. Fresh ones go first, retries never take the last free sender, and none starts
 * without a lease.
 */
@SuppressWarnings("WaitNotInLoop") // The callers loop: they have other things to look at between waits.
final class JobQueue {
    private static final int SLACK = 64;

    /** Under a standing backlog, retries and jobs that were sent back still get every eighth turn each. */
    private static final int RETRY_TURN = 8;

    private static final Duration LONGEST_WAIT_FOR_A_TURN = Duration.ofMillis(250);

    private final IntSupplier width;
    private final DestinationLimits limits;
    private final TimeSource time;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition jobAdded = lock.newCondition();
    private final Condition progress = lock.newCondition();
    private final Condition resting = lock.newCondition();
    private final Deque<Job> fresh = new ArrayDeque<>();
    private final Deque<Job> retries = new ArrayDeque<>();
    /** The jobs that the relay sent back. They are kept apart, so that the next trial is a mail that has not been tried. */
    private final Deque<Job> sentBack = new ArrayDeque<>();

    private final Set<Job> underWay = Collections.newSetFromMap(new IdentityHashMap<>());
    private Predicate<Job> withdrawn = job -> false;
    private MembershipLease lease = MembershipLease.NONE;
    private int retriesUnderWay;
    private long turns;

    /** @param overflowing the job's target is busy and too many jobs wait for it, so the job goes to a retry tier unsent */
    record Taken(Job job, boolean overflowing) {}

    JobQueue(IntSupplier width, int perTarget, TimeSource time) {
        this.time = time;
        this.width = width;
        this.limits = new DestinationLimits(perTarget);
    }

    int room(boolean forFresh) {
        return locked(() -> capacity() - (forFresh ? fresh : retries).size() - sentBack.size());
    }

    void addAll(List<Job> jobs) {
        if (jobs.isEmpty()) {
            return;
        }
        lock.lock();
        try {
            jobs.forEach(this::add);
        } finally {
            lock.unlock();
        }
    }

    /** How many jobs are waiting or under way. */
    int size() {
        return locked(() -> waiting() + underWay.size());
    }

    boolean hasJobsUnderWay() {
        return locked(() -> !underWay.isEmpty());
    }

    boolean isIdle() {
        return size() == 0;
    }

    /** Wakes every sender that waits for a job. */
    void wakeAll() {
        lock.lock();
        try {
            jobAdded.signalAll();
        } finally {
            lock.unlock();
        }
    }

    boolean needsLease() {
        return locked(() -> waiting() > 0 && lease.needsRenewal(time));
    }

    void setLease(MembershipLease renewed) {
        lock.lock();
        try {
            boolean lapsed = !lease.isValid(time);
            lease = renewed;
            for (int i = 0; lapsed && i < Math.min(width.getAsInt(), waiting()); i++) {
                jobAdded.signal();
            }
        } finally {
            lock.unlock();
        }
    }

    /** Waits a moment for a job and for the agent's turn. A job is taken only when it can start at once. */
    @Nullable
    Taken take(DeliveryAgent agent, Duration patience) throws InterruptedException {
        lock.lock();
        try {
            List<Deque<Job>> lines = openLines();
            if (lines.isEmpty()) {
                if (jobAdded.awaitNanos(patience.toNanos()) <= 0) {
                    return null;
                }
                lines = openLines();
            }
            Deque<Job> line = awaitTurn(lines, agent, patience);
            if (line == null) {
                return null;
            }
            Job job = line.remove();
            if (line.size() == capacity() / 2) {
                progress.signalAll();
            }
            boolean busy = limits.isBusy(job);
            if (busy && limits.park(job)) {
                return null;
            }
            if (!busy) {
                limits.started(job);
            }
            turns++;
            underWay.add(job);
            retriesUnderWay += job.cursor().isFresh() ? 0 : 1;
            return new Taken(job, busy);
        } finally {
            lock.unlock();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private @Nullable Deque<Job> awaitTurn(List<Deque<Job>> lines, DeliveryAgent agent, Duration patience)
            throws InterruptedException {
        long shortest = Math.min(patience.toNanos(), LONGEST_WAIT_FOR_A_TURN.toNanos());
        for (Deque<Job> line : lines) {
            Turn turn = agent.requestTurn(line == sentBack);
            if (turn.isGranted()) {
                return line;
            }
            shortest = Math.min(shortest, turn.askAgainIn().toNanos());
        }
        if (!lines.isEmpty()) {
            // Another agent may have a turn, so the signal is passed on, and this agent waits on another condition.
            jobAdded.signal();
            resting.awaitNanos(shortest);
        }
        return null;
    }

    /** @param again whether the job goes back into the queue, where it holds up no other mail */
    void release(Taken taken, boolean again) {
        Job job = taken.job();
        lock.lock();
        try {
            if (!taken.overflowing()) {
                limits.ended(job).ifPresent(this::addFirst);
            }
            underWay.remove(job);
            retriesUnderWay -= job.cursor().isFresh() ? 0 : 1;
            if (withdrawn.test(job)) {
                progress.signalAll();
            } else if (again) {
                sentBack.add(job);
                jobAdded.signal();
            }
        } finally {
            lock.unlock();
        }
    }

    /** Drops these jobs, and waits for those that are already under way. */
    void withdraw(Predicate<Job> which) {
        lock.lock();
        try {
            withdrawn = which;
            // All parked jobs are queued again, since the job whose end would have woken them may be withdrawn.
            limits.takeAll().forEach(this::add);
            fresh.removeIf(which);
            retries.removeIf(which);
            sentBack.removeIf(which);
            while (underWay.stream().anyMatch(which)) {
                progress.awaitUninterruptibly();
            }
        } finally {
            withdrawn = job -> false;
            lock.unlock();
        }
    }

    /** Waits until a line is half empty, so that it is refilled in batches. */
    void awaitRoom(Duration patience) {
        lock.lock();
        try {
            boolean full = Math.max(fresh.size(), retries.size()) + sentBack.size() > capacity() / 2;
            progress.awaitNanos(full ? patience.toNanos() : Duration.ofMillis(1).toNanos());
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        } finally {
            lock.unlock();
        }
    }

    private void add(Job job) {
        (job.cursor().isFresh() ? fresh : retries).add(job);
        jobAdded.signal();
    }

    private void addFirst(Job job) {
        (job.cursor().isFresh() ? fresh : retries).addFirst(job);
        jobAdded.signal();
    }

    /** The queues that have a job which may start, with the preferred queue first. */
    private List<Deque<Job>> openLines() {
        if (!lease.isValid(time)) {
            return List.of();
        }
        List<Deque<Job>> lines = new ArrayList<>(3);
        if (!fresh.isEmpty()) {
            lines.add(fresh);
        }
        if (mayGo(retries)) {
            lines.add(turns % RETRY_TURN == 0 ? 0 : lines.size(), retries);
        }
        if (mayGo(sentBack)) {
            lines.add(turns % RETRY_TURN == RETRY_TURN / 2 ? 0 : lines.size(), sentBack);
        }
        return lines;
    }

    private boolean mayGo(Deque<Job> line) {
        return !line.isEmpty()
                && (line.element().cursor().isFresh() || retriesUnderWay < Math.max(1, width.getAsInt() - 1));
    }

    private int waiting() {
        return fresh.size() + retries.size() + sentBack.size();
    }

    private <T> T locked(Supplier<T> question) {
        lock.lock();
        try {
            return question.get();
        } finally {
            lock.unlock();
        }
    }

    private int capacity() {
        return SLACK + 4 * width.getAsInt();
    }
}
