package dev.formferry.model.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.locks.LockSupport;

/**
 * Where all of Formferry reads the time, so that a test can set it. As a {@link Clock} it tells the time of day, which may
 * jump. Durations are measured by {@link #nanos}, which never does.
 */
public abstract class TimeSource extends Clock {
    public static final TimeSource SYSTEM = of(Clock.systemUTC());

    /** The time of day by this clock, and durations by the machine's. */
    public static TimeSource of(Clock clock) {
        return clock instanceof TimeSource whole
                ? whole
                : new TimeSource() {
                    @Override
                    public Instant instant() {
                        return clock.instant();
                    }

                    @Override
                    public long nanos() {
                        return System.nanoTime();
                    }

                    @Override
                    public void sleep(Duration pause) {
                        LockSupport.parkNanos(pause.toNanos());
                    }
                };
    }

    /** Counted from an arbitrary moment, so only differences mean anything. */
    public abstract long nanos();

    /** An interrupt ends the sleep, and stays set. */
    public abstract void sleep(Duration pause);

    public Stopwatch stopwatch() {
        return new Stopwatch(this, nanos());
    }

    /** For work that is repeated, and whose first round is due at once. */
    public Stopwatch overdueStopwatch() {
        return new Stopwatch(this, nanos() - Duration.ofDays(3650).toNanos());
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        InstantSource withoutZone = () -> instant();
        return withoutZone.withZone(zone);
    }
}
