package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;

import dev.formferry.model.records.Correction;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.SpamMark;
import java.time.Clock;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** The submissions that have been edited or marked as spam. The records that a worker reads still hold them as they were. */
@Component
final class Corrections {
    /** Nobody has edited or marked a post that is younger than this. */
    private static final Duration JUST_POSTED = Duration.ofSeconds(2);

    /** So that a backlog asks Kafka a few times a second, and not for each mail. */
    private static final Duration TOLERATED_LAG = Duration.ofMillis(250);

    private final Table<Correction> byId;
    private final Table<?> spam;
    private final Clock clock;

    Corrections(Tables tables, Clock clock) {
        this.byId = tables.of(CORRECTION);
        this.spam = SpamMark.spamIn(tables);
        this.clock = clock;
    }

    boolean haveBeenRead() {
        // A restore may have brought a flood's marks, which take longer to read than a job waits for them.
        return byId.hasBeenRead() && spam.hasBeenRead() && spam.catchUp(TOLERATED_LAG);
    }

    boolean isSpam(Submission submission, Job job) {
        if (spam.contains(submission.id())) {
            // The job may be the release that has followed "Not spam".
            spam.catchUp(waited(job));
        } else {
            catchUp(spam, submission, job);
        }
        return spam.contains(submission.id());
    }

    Submission applyTo(Submission submission, Job job) {
        catchUp(byId, submission, job);
        return byId.get(submission.id())
                .map(correction -> correction.applyTo(submission))
                .orElse(submission);
    }

    /** Reads every change that was made before the job was taken, since a replay may follow a change at once. */
    private void catchUp(Table<?> table, Submission submission, Job job) {
        Duration waited = waited(job);
        boolean fresh = job.cursor().isFresh();
        if (waited.compareTo(TOLERATED_LAG) > 0
                || (fresh && submission.receivedAt().isBefore(clock.instant().minus(JUST_POSTED)))) {
            table.catchUp(TOLERATED_LAG);
        } else if (!fresh) {
            table.catchUp(waited);
        }
    }

    private Duration waited(Job job) {
        return Duration.between(job.takenAt(), clock.instant());
    }
}
