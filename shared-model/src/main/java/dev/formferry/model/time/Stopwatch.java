package dev.formferry.model.time;

import java.time.Duration;

/** How long ago something happened. A correction of the time of day does not move it. */
public final class Stopwatch {
    private final TimeSource time;
    private volatile long started;

    Stopwatch(TimeSource time, long started) {
        this.time = time;
        this.started = started;
    }

    public Duration elapsed() {
        return Duration.ofNanos(time.nanos() - started);
    }

    public boolean hasRun(Duration span) {
        return elapsed().compareTo(span) >= 0;
    }

    public void restart() {
        started = time.nanos();
    }
}
