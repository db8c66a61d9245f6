package dev.formferry.worker.mail;

import java.time.Duration;

/**
 * The gap between mails after a relay has asked to slow down. The gap shrinks by itself. The {@link Relay}'s lock
 * guards it.
 */
final class Pace {
    private static final long FIRST_GAP = Duration.ofMillis(125).toNanos();
    private static final long LONGEST_GAP = Duration.ofSeconds(30).toNanos();
    private static final long NO_GAP = Duration.ofMillis(2).toNanos();
    private static final long HALF_LIFE = Duration.ofMinutes(1).toNanos();

    private long gap;
    private long slowedAt;
    private int slowdownsInARow;

    /** Returns how many slowdowns there have been since a mail got through. Refusals that come together count once. */
    int slowDown(long now) {
        long current = gap(now);
        if (now - slowedAt >= current || current == 0) {
            gap = Math.min(Math.max(2 * current, FIRST_GAP), LONGEST_GAP);
            slowedAt = now;
            slowdownsInARow++;
        }
        return slowdownsInARow;
    }

    void gotThrough() {
        gap -= gap / 16;
        slowdownsInARow = 0;
    }

    long gap(long now) {
        long current = gap >> Math.max(0, Math.min(62, (now - slowedAt) / HALF_LIFE));
        return current < NO_GAP ? 0 : current;
    }

    void reset() {
        gap = 0;
    }
}
