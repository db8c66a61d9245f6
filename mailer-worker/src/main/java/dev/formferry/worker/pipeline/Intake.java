package dev.formferry.worker.pipeline;

import dev.formferry.model.Platform;
import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns records that are due into jobs, for as long as the queue has room. */
final class Intake {
    /** The ten minutes of an idempotency key, and one for clocks that disagree. */
    private static final Duration REPEAT_WINDOW = Duration.ofMinutes(11);

    /** Of a foreign record, as much as fits in a dead letter once encoded. None of ours is larger. */
    private static final int LARGEST_BURIED = Cluster.LARGEST_RECORD / 8 * 5;

    private final Channel channel;
    private final Platform platform;
    private final JobQueue queue;
    private int firstLane;

    Intake(Channel channel, Platform platform, JobQueue queue) {
        this.channel = channel;
        this.platform = platform;
        this.queue = queue;
    }

    /** Returns whether any retry was due. */
    boolean feed(List<Lane> lanes) {
        RetrySettings retry = platform.config().get().retry();
        Instant now = platform.clock().instant();
        boolean retriesMoved = false;
        int start = firstLane;
        for (int i = 0; i < lanes.size(); i++) {
            // Lanes take turns at being first, so that none waits for another's whole backlog.
            Lane lane = lanes.get((start + i) % lanes.size());
            // The delay is today's and not the record's: a shorter one must not wait behind a longer one.
            Duration delay = lane.isFresh() ? Duration.ZERO : retry.delay(lane.tier());
            List<Job> jobs = new ArrayList<>();
            ConsumerRecord<String, byte[]> record;
            while (lane.holdsRecords()
                    && jobs.size() < queue.room(lane.isFresh())
                    && (record = lane.takeDue(delay, now)) != null) {
                List<Job> unfinished = jobsOf(lane, record, now).stream()
                        .filter(job -> lane.partition().ledger().claim(job.soFar()))
                        .toList();
                lane.start(record, unfinished.size());
                jobs.addAll(unfinished);
                retriesMoved |= !lane.isFresh();
                firstLane = (start + i + (lane.holdsRecords() ? 0 : 1)) % lanes.size();
            }
            queue.addAll(jobs);
        }
        return retriesMoved;
    }

    private List<Job> jobsOf(Lane lane, ConsumerRecord<String, byte[]> record, Instant now) {
        if (record.value() == null) {
            return List.of();
        }
        try {
            Envelope envelope = Envelope.read(record.value());
            Submission submission = envelope.submission();
            if (submission == null) {
                throw new Envelope.Unreadable("The record holds no submission");
            }
            return deliveries(submission, envelope.outcome())
                    .filter(soFar -> soFar.destination().channel() == channel)
                    .map(soFar -> new Job(
                            lane,
                            record.offset(),
                            soFar.read(record.topic(), record.offset(), repeatsUntil(lane, record, submission, now)),
                            new Job.Send(submission)))
                    .toList();
        } catch (Envelope.Unreadable unreadable) {
            // Every channel reads submissions; one dead letter is enough.
            return lane.isFresh() && channel != Channel.MAIL
                    ? List.of()
                    : List.of(burial(lane, record, String.valueOf(unreadable.getMessage()), now));
        }
    }

    private static Stream<Outcome> deliveries(Submission submission, @Nullable Outcome underWay) {
        if (underWay != null) {
            return Stream.of(underWay);
        }
        return submission.spam() != null ? Stream.empty() : submission.deliveries().stream();
    }

    private static @Nullable Instant repeatsUntil(
            Lane lane, ConsumerRecord<String, byte[]> record, Submission submission, Instant now) {
        if (lane.tier() == Topics.REPLAY_TIER) {
            return now.plus(REPEAT_WINDOW);
        }
        return lane.isFresh() && submission.repeatable()
                ? Instant.ofEpochMilli(record.timestamp()).plus(REPEAT_WINDOW)
                : null;
    }

    private Job burial(Lane lane, ConsumerRecord<String, byte[]> record, String reason, Instant now) {
        String place = record.topic() + "-" + record.partition() + "-" + record.offset();
        String id = record.key() != null && SubmissionIds.isId(record.key())
                ? record.key()
                : SubmissionIds.derive(List.of(place));
        // A destination of its own, so that this death does not count against the real delivery once it can be read.
        Outcome soFar = Outcome.queued(id, "", new Destination(channel.label() + ":unreadable:" + place), now)
                .read(record.topic(), record.offset(), null);
        return new Job(
                lane,
                record.offset(),
                soFar,
                new Job.Bury(Arrays.copyOf(record.value(), Math.min(record.value().length, LARGEST_BURIED)), reason));
    }
}
