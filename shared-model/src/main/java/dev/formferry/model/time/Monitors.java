package dev.formferry.model.time;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

public final class Monitors {
    private Monitors() {}

    /** Waits on a monitor that the caller holds, and returns whether the condition came to hold in time. */
    public static boolean await(Object monitor, BooleanSupplier condition, Duration patience) {
        // The wait really blocks, so it is measured by the system's time and not by a test's clock.
        Stopwatch waited = TimeSource.SYSTEM.stopwatch();
        try {
            while (!condition.getAsBoolean() && !waited.hasRun(patience)) {
                TimeUnit.NANOSECONDS.timedWait(
                        monitor, patience.minus(waited.elapsed()).toNanos());
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        return condition.getAsBoolean();
    }
}
