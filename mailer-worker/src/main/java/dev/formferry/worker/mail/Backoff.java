package dev.formferry.worker.mail;

import dev.formferry.worker.mail.drivers.ProbeCost;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/**
 * One suspension of sending, and its probes. The probe is a waiting mail, since a relay that is over quota greets as
 * kindly as a healthy one. Its owner's lock guards it.
 */
final class Backoff {
    /** Until so many different mails have failed they may be the cause themselves, and a new one need not wait. */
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
    private boolean probing;

    Backoff(Instant since) {
        this.since = since;
    }

    /** Mails that were on the wire together fail together, so only a probe's failure doubles the pause. */
    void failed(String mail, String why, ProbeCost cost, long now) {
        if (refused.size() < REMEMBERED) {
            refused.add(mail);
        }
        long next = Math.max(probing ? 2 * pause : pause, cost.shortestPause().toNanos());
        pause = Math.min(next, cost.longestPause().toNanos());
        reason = why;
        probing = false;
        lastFailure = now;
        lastTry = now;
    }

    long nanosUntilProbe(boolean triedBefore, long now) {
        long forANewMail = refused.size() < CONVINCING ? 0 : Math.min(pause, LONGEST_FOR_A_NEW_MAIL);
        return Math.max(0, lastTry + (triedBefore ? pause : forANewMail) - now);
    }

    void startProbe(long now) {
        lastTry = now;
        probing = true;
    }

    /** The probe did not reach the relay after all. */
    void cancelProbe() {
        lastTry = lastFailure;
        probing = false;
    }

    void probeNow(long now) {
        lastFailure = now - pause;
        cancelProbe();
    }

    /** No probe for this much longer than one was due: no mail is waiting any more, so nothing is suspended. */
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
