package dev.formferry.worker.mail;

import dev.formferry.worker.mail.drivers.TrialCost;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/**
 * One suspension of sending, and its trials. A trial sends a waiting mail, since a relay that is over quota greets just like
 * a healthy one. Not thread-safe: the lock of the object that holds it guards it.
 */
final class Suspension {
    /** Until this many different mails have failed, those mails may be the cause, so an untried mail need not wait. */
    private static final int CONVINCING = 3;

    /** A mail that has not been tried tells more than one that has, so it never waits longer than this. */
    private static final long LONGEST_FOR_A_NEW_MAIL = Duration.ofMinutes(1).toNanos();

    private static final int REMEMBERED = 1_000;

    private final Instant since;
    private final Set<String> refused = new HashSet<>();
    private String reason = "";
    private long pause;
    private long lastFailure;
    private long lastTry;
    private boolean onTrial;

    Suspension(Instant since) {
        this.since = since;
    }

    /** Mails that were on the wire together fail together, so only a trial's failure doubles the pause. */
    void failed(String mail, String why, TrialCost cost, long now) {
        if (refused.size() < REMEMBERED) {
            refused.add(mail);
        }
        long next = Math.max(onTrial ? 2 * pause : pause, cost.shortestPause().toNanos());
        pause = Math.min(next, cost.longestPause().toNanos());
        reason = why;
        onTrial = false;
        lastFailure = now;
        lastTry = now;
    }

    long nanosUntilTrial(boolean triedBefore, long now) {
        long forANewMail = refused.size() < CONVINCING ? 0 : Math.min(pause, LONGEST_FOR_A_NEW_MAIL);
        return Math.max(0, lastTry + (triedBefore ? pause : forANewMail) - now);
    }

    void startTrial(long now) {
        lastTry = now;
        onTrial = true;
    }

    /** The trial did not reach the relay after all. */
    void cancelTrial() {
        lastTry = lastFailure;
        onTrial = false;
    }

    void tryNow(long now) {
        lastFailure = now - pause;
        cancelTrial();
    }

    /** Whether a trial is overdue by more than the grace. Then no mail is waiting any more, and the suspension can end. */
    boolean hasLapsed(Duration grace, long now) {
        return now - lastTry > pause + grace.toNanos();
    }

    boolean hasRefused(String mail) {
        return refused.contains(mail);
    }

    Instant since() {
        return since;
    }

    String reason() {
        return reason;
    }
}
