package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;

import dev.formferry.model.records.Correction;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.springframework.stereotype.Component;

/** The submissions that have been edited. The records that a worker reads still hold them as they were. */
@Component
final class Corrections {
    /** Nobody has edited a post that is younger than this. */
    private static final Duration JUST_POSTED = Duration.ofSeconds(2);

    /** So that a backlog asks Kafka a few times a second, and not for each mail. */
    private static final Duration TOLERATED_LAG = Duration.ofMillis(250);

    private final Table<Correction> byId;
    private final Clock clock;

    Corrections(Tables tables, Clock clock) {
        this.byId = tables.of(CORRECTION);
        this.clock = clock;
    }

    boolean haveBeenRead() {
        return byId.hasBeenRead();
    }

    /** Applies every edit that was made before the job was taken, since a replay may follow an edit at once. */
    Submission applyTo(Submission submission, Job job) {
        Instant now = clock.instant();
        if (!job.cursor().isFresh() || submission.receivedAt().isBefore(now.minus(JUST_POSTED))) {
            Duration held = Duration.between(job.takenAt(), now);
            byId.catchUp(job.cursor().isFresh() || held.compareTo(TOLERATED_LAG) > 0 ? TOLERATED_LAG : held);
        }
        return byId.get(submission.id())
                .map(correction -> correction.applyTo(submission))
                .orElse(submission);
    }
}
