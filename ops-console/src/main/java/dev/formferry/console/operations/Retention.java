package dev.formferry.console.operations;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.kafka.KafkaWatch;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Erases what has outlived its form's {@code retention}: spam and finished submissions, never one that is undelivered. */
@Component
record Retention(
        Forms forms,
        KafkaWatch kafka,
        Clock clock,
        Submissions submissions,
        Indexer indexer,
        Erasing erasing,
        Erasure erasure) {
    private static final Logger log = LoggerFactory.getLogger(Retention.class);
    private static final int BATCH = 500;

    @Scheduled(fixedDelay = 10, timeUnit = TimeUnit.SECONDS)
    void sweep() {
        if (!indexer.isComplete() || !kafka.isUp()) {
            return;
        }
        try {
            forms.withDeleted()
                    .forEach((name, form) -> Optional.ofNullable(form.retention())
                            .ifPresent(age -> eraseBefore(name, clock.instant().minus(age))));
            erasure.eraseLateDeadLetters();
            erasure.eraseStrayReports();
            erasing.eraseStrayCorrections();
        } catch (Problem problem) {
            if (!Thread.currentThread().isInterrupted()) {
                log.warn("Old submissions will be erased later. {}", problem.getMessage());
            }
        }
    }

    private void eraseBefore(String form, Instant time) {
        boolean more = !submissions.finishedBefore(form, time, 1).isEmpty();
        while (more) {
            more = erasing.eraseFinished(form, time, BATCH) == BATCH;
        }
    }
}
