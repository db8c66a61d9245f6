package dev.formferry.worker.engine;

import dev.formferry.model.time.TimeSource;
import java.time.Duration;

/**
 * Proof that this worker is still in its group. A process that was frozen wakes with a full queue of jobs that may be
 * another's by now, and hears of that only later.
 *
 * @param nanos when the request that proved it was sent
 * @param millis the same by the wall clock, since on some machines only one of the two counts a suspension.
 *     If neither does, mail can be repeated until the lease runs out
 */
record MembershipLease(long nanos, long millis) {
    /** Much shorter than the group's session timeout, which starts again with the request that gives the lease. */
    private static final Duration LENGTH = Duration.ofSeconds(4);

    private static final Duration RENEWAL = Duration.ofMillis(1500);

    static final MembershipLease NONE = new MembershipLease(0, 0);

    static MembershipLease from(TimeSource now) {
        return new MembershipLease(now.nanos(), now.millis());
    }

    boolean isValid(TimeSource now) {
        return isYoungerThan(LENGTH, now);
    }

    boolean needsRenewal(TimeSource now) {
        return !isYoungerThan(RENEWAL, now);
    }

    private boolean isYoungerThan(Duration age, TimeSource now) {
        return now.nanos() - nanos < age.toNanos() && now.millis() - millis < age.toMillis();
    }
}
