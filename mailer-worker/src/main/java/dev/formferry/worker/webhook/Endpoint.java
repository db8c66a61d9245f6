package dev.formferry.worker.webhook;

import dev.formferry.worker.engine.Verdict;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One webhook address. While the endpoint hangs, it gets one call at a time. After it has asked for a pause, it gets no
 * call. Its other deliveries move on to the retry tiers meanwhile.
 */
final class Endpoint {
    private final Clock clock;
    private int calls;
    private boolean hanging;
    private Instant pausedAt = Instant.MIN;
    private Instant pausedUntil = Instant.MIN;

    Endpoint(Clock clock) {
        this.clock = clock;
    }

    Verdict call(Supplier<WebhookClient.Called> call) {
        Optional<Verdict> turnedAway = enter();
        if (turnedAway.isPresent()) {
            return turnedAway.get();
        }
        WebhookClient.Called called = null;
        try {
            called = call.get();
            return called.verdict();
        } finally {
            leave(called);
        }
    }

    private synchronized Optional<Verdict> enter() {
        if (isPaused()) {
            return Optional.of(Verdict.waitInTier("the endpoint asked for more time", pausedUntil));
        }
        if (hanging && calls > 0) {
            return Optional.of(Verdict.retry("not called, because the endpoint did not answer the call before"));
        }
        calls++;
        return Optional.empty();
    }

    private synchronized void leave(WebhookClient.@Nullable Called called) {
        calls--;
        hanging = called != null && called.timedOut();
        Instant notBefore = called == null ? null : called.verdict().notBefore();
        if (notBefore != null) {
            pausedAt = clock.instant();
            pausedUntil = Collections.max(List.of(pausedUntil, notBefore));
        }
    }

    /** A pause no longer counts if the clock has been set back to before its start. */
    private boolean isPaused() {
        Instant now = clock.instant();
        return now.isBefore(pausedUntil) && !now.isBefore(pausedAt);
    }

    synchronized Optional<String> trouble() {
        if (isPaused()) {
            return Optional.of("it asked for time until " + pausedUntil.truncatedTo(ChronoUnit.SECONDS));
        }
        return hanging && calls > 0 ? Optional.of("it does not answer") : Optional.empty();
    }

    synchronized void resume() {
        pausedUntil = Instant.MIN;
    }
}
