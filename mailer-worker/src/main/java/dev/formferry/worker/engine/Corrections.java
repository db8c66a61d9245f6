package dev.formferry.worker.engine;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.FollowedTopic;
import dev.formferry.model.records.Correction;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Submission;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/** The submissions that have been edited. The records that a worker reads still hold them as they were. */
@Component
public final class Corrections implements AutoCloseable {
    /** Nobody has edited a post that is younger than this. */
    private static final Duration JUST_POSTED = Duration.ofSeconds(2);

    /** So that a backlog asks Kafka a few times a second, and not for each mail. */
    private static final Duration TOLERATED_LAG = Duration.ofMillis(250);

    private final Map<String, Correction> byId = new ConcurrentHashMap<>();
    private final FollowedTopic topic;
    private final Clock clock;

    Corrections(Platform platform) {
        clock = platform.clock();
        topic = new FollowedTopic(
                platform.kafka(),
                platform.meters(),
                platform.cluster().topics().corrections(),
                record -> byId.compute(
                        record.key(),
                        (id, earlier) -> Envelope.tryRead(record.value())
                                .map(Envelope::correction)
                                .orElse(null)));
    }

    public boolean haveBeenRead() {
        return topic.hasBeenRead();
    }

    /** With every edit that was made before the job was taken, as when a replay follows one at once. */
    public Submission applyTo(Submission submission, Job job) {
        Instant now = clock.instant();
        if (!job.cursor().isFresh() || submission.receivedAt().isBefore(now.minus(JUST_POSTED))) {
            Duration held = Duration.between(job.takenAt(), now);
            topic.catchUp(job.cursor().isFresh() || held.compareTo(TOLERATED_LAG) > 0 ? TOLERATED_LAG : held);
        }
        Correction correction = byId.get(submission.id());
        return correction == null ? submission : correction.applyTo(submission);
    }

    @Override
    public void close() {
        topic.close();
    }
}
