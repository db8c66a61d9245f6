package dev.formferry.console.operations;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Erases what has outlived its form's {@code retention}: spam and finished submissions, never one that is undelivered. */
public record Retention(Platform platform, Submissions submissions, Indexer indexer, Operations operations) {
    private static final Logger log = LoggerFactory.getLogger(Retention.class);
    private static final int BATCH = 500;

    /** Returns when to look again. */
    public Duration sweep() {
        if (!indexer.isComplete() || !platform.kafka().isUp()) {
            return Duration.ofSeconds(1);
        }
        boolean more = false;
        try {
            for (Map.Entry<String, FormSettings> form :
                    platform.config().get().forms().entrySet()) {
                Optional<Instant> before = Optional.ofNullable(form.getValue().retention())
                        .map(platform.clock().instant()::minus);
                if (before.isPresent()
                        && !submissions
                                .finishedBefore(form.getKey(), before.get(), 1)
                                .isEmpty()) {
                    more |= operations.eraseFinished(form.getKey(), before.get(), BATCH) == BATCH;
                }
            }
            operations.eraseLateDeadLetters();
        } catch (Problem problem) {
            if (!Thread.currentThread().isInterrupted()) {
                log.warn("Old submissions will be erased later. {}", problem.getMessage());
            }
            return Duration.ofMinutes(1);
        }
        return more ? Duration.ZERO : Duration.ofSeconds(10);
    }
}
