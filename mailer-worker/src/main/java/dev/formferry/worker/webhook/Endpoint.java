package dev.formferry.worker.webhook;

import dev.formferry.worker.delivery.Result;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** One address's share of the webhook threads, so that one that hangs cannot take them all. */
final class Endpoint {
    private static final int CALLS_AT_ONCE = 8;

    /** A delivery waits for a free call only while calls are ending at least this often. */
    private static final long PATIENCE = Duration.ofMillis(500).toNanos();

    private int calls;
    private boolean hanging;
    private long lastProgress = System.nanoTime();

    Result call(Supplier<WebhookClient.Called> call, Instant now) {
        Optional<Result> turnedAway = enter(now);
        if (turnedAway.isPresent()) {
            return turnedAway.get();
        }
        boolean timedOut = false;
        try {
            WebhookClient.Called called = call.get();
            timedOut = called.timedOut();
            return called.result();
        } finally {
            leave(timedOut);
        }
    }

    private synchronized Optional<Result> enter(Instant now) {
        while (calls >= (hanging ? 1 : CALLS_AT_ONCE)) {
            // This counts as a failure, or deliveries to a dead endpoint would circle for ever.
            if (hanging) {
                return Optional.of(
                        new Result.Deferred("not called, because the endpoint did not answer the call before"));
            }
            long left = PATIENCE - (System.nanoTime() - lastProgress);
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
                left = 0;
            }
            if (left <= 0) {
                return Optional.of(new Result.Postponed("the endpoint is busy", now));
            }
        }
        calls++;
        lastProgress = System.nanoTime();
        return Optional.empty();
    }

    private synchronized void leave(boolean timedOut) {
        calls--;
        hanging = timedOut;
        notifyAll();
    }
}
