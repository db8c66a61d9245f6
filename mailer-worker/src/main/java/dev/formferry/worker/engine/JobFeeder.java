package dev.formferry.worker.engine;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.StoredDelivery;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.UnreadableRecord;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns records that are due into jobs, for as long as the queue has room. */
final class JobFeeder {
    /** The ten minutes of an idempotency key, and one for clocks that disagree. */
    private static final Duration REPEAT_WINDOW = Duration.ofMinutes(11);

    /** How many bytes of an unreadable record fit in a dead letter once encoded. Formferry writes no larger record. */
    private static final int LARGEST_BURIED = Cluster.LARGEST_RECORD / 8 * 5;

    /** How far the clocks of two workers may differ when one hands a partition to the other. */
    private static final Duration SKEW = Duration.ofSeconds(5);

    private final Channel channel;
    private final Supplier<Config> liveConfig;
    private final Clock clock;
    private final JobQueue queue;
    private final RetryRequests requests;
    private int firstCursor;

    JobFeeder(Channel channel, Supplier<Config> liveConfig, JobQueue queue, RetryRequests requests, Clock clock) {
        this.requests = requests;
        this.channel = channel;
        this.liveConfig = liveConfig;
        this.clock = clock;
        this.queue = queue;
    }

    /** Returns whether any retry was due. */
    boolean feed(List<PartitionCursor> cursors) {
        requests.noticeNew();
        RetrySettings retry = liveConfig.get().retry();
        Instant now = clock.instant();
        boolean retriesMoved = false;
        int start = firstCursor;
        for (int i = 0; i < cursors.size(); i++) {
            // Cursors take turns at being first, so that none waits for another's whole backlog.
            PartitionCursor cursor = cursors.get((start + i) % cursors.size());
            // The delay comes from the current configuration and not from the record. Otherwise a record with a short
            // delay could wait behind one with a long delay.
            Duration delay = cursor.isFresh() ? Duration.ZERO : retry.delay(cursor.tier());
            List<Job> jobs = new ArrayList<>();
            while (cursor.hasBuffered() && jobs.size() < queue.room(cursor.isFresh())) {
                boolean hurried = !delay.isZero() && isHurried(cursor.firstScheduledAt(), now);
                if (!delay.isZero()
                        && !hurried
                        && now.isBefore(cursor.firstScheduledAt().plus(delay))) {
                    break;
                }
                ConsumerRecord<String, byte[]> record = cursor.take();
                List<Job> unfinished = jobsOf(cursor, record, hurried, now).stream()
                        .filter(job -> cursor.partition().outcomes().tryStart(job.soFar()))
                        .toList();
                cursor.start(record, unfinished.size());
                jobs.addAll(unfinished);
                retriesMoved |= !cursor.isFresh();
                firstCursor = (start + i + (cursor.hasBuffered() ? 0 : 1)) % cursors.size();
            }
            queue.addAll(jobs);
        }
        return retriesMoved;
    }

    /**
     * Whether a retry is due at once. That includes a retry that was scheduled in the future, by a clock that has since
     * been corrected: all the records behind it would have to wait.
     */
    private boolean isHurried(Instant scheduled, Instant now) {
        return requests.cover(channel, scheduled, now) || scheduled.isAfter(now.plus(SKEW));
    }

    private List<Job> jobsOf(
            PartitionCursor cursor, ConsumerRecord<String, byte[]> record, boolean hurried, Instant now) {
        if (record.value() == null) {
            return List.of();
        }
        try {
            return Delivery.owedBy(record.value()).stream()
                    .filter(delivery -> delivery.destination().channel() == channel)
                    .map(delivery -> delivery.with((hurried ? delivery.soFar().hurried() : delivery.soFar())
                            .read(
                                    record.topic(),
                                    record.offset(),
                                    repeatsUntil(cursor, record, delivery.submission(), now))))
                    .map(delivery -> new Job(cursor, record.offset(), now, delivery))
                    .toList();
        } catch (UnreadableRecord unreadable) {
            // Every channel reads submissions; one dead letter is enough.
            return cursor.isFresh() && channel != Channel.MAIL
                    ? List.of()
                    : List.of(burial(cursor, record, String.valueOf(unreadable.getMessage()), now));
        }
    }

    private static @Nullable Instant repeatsUntil(
            PartitionCursor cursor, ConsumerRecord<String, byte[]> record, Submission submission, Instant now) {
        if (cursor.tier() == Topics.REPLAY_TIER) {
            return now.plus(REPEAT_WINDOW);
        }
        return cursor.isFresh() && submission.repeatable()
                ? Instant.ofEpochMilli(record.timestamp()).plus(REPEAT_WINDOW)
                : null;
    }

    private Job burial(PartitionCursor cursor, ConsumerRecord<String, byte[]> record, String reason, Instant now) {
        String place = record.topic() + "-" + record.partition() + "-" + record.offset();
        String id = record.key() != null && SubmissionIds.isId(record.key())
                ? record.key()
                : SubmissionIds.derive(List.of(place));
        // The dead letter gets a destination of its own, so that it does not count against the real delivery once the
        // record can be read.
        Outcome soFar = Outcome.queued(id, "", new Destination(channel.label() + ":unreadable:" + place), now)
                .read(record.topic(), record.offset(), null);
        byte[] bytes = Arrays.copyOf(record.value(), Math.min(record.value().length, LARGEST_BURIED));
        return new Job(cursor, record.offset(), now, new StoredDelivery.Unreadable(bytes, reason, soFar));
    }
}
