package dev.formferry.model.time;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** When to try something again. The first try is due at once, and each pause after it is twice as long as the last. */
public final class Backoff {
    private final TimeSource time;
    private final Duration first;
    private final Duration longest;
    private final Duration pause;
    private final Stopwatch sinceTry;

    public Backoff(TimeSource time, Duration first, Duration longest) {
        this(time, first, longest, Duration.ZERO);
    }

    private Backoff(TimeSource time, Duration first, Duration longest, Duration pause) {
        this.time = time;
        this.first = first;
        this.longest = longest;
        this.pause = pause;
        this.sinceTry = time.stopwatch();
    }

    public boolean isDue() {
        return sinceTry.hasRun(pause);
    }

    /** Returns the backoff whose next pause starts now. This one does not change. */
    public Backoff afterTry() {
        Duration next = pause.isZero() ? first : Collections.min(List.of(pause.multipliedBy(2), longest));
        return new Backoff(time, first, longest, next);
    }
}
