package dev.formferry.worker.engine;

import dev.formferry.model.Platform;
import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Writes what came of a job: first the retry or the dead letter, then the outcome that says the step is finished. */
public final class OutcomeRecorder {
    private final Channel channel;
    private final Platform platform;
    private final Topics topics;
    private final Cancellations cancellations;
    private final RetryRequests requests;
    private final RetryingProducer producer;
    private final DeliveryLog deliveryLog;

    public OutcomeRecorder(
            Channel channel,
            Platform platform,
            Cancellations cancellations,
            RetryRequests requests,
            RetryingProducer producer) {
        this.requests = requests;
        this.channel = channel;
        this.platform = platform;
        this.topics = platform.cluster().topics();
        this.cancellations = cancellations;
        this.producer = producer;
        this.deliveryLog = new DeliveryLog(channel, platform);
    }

    public boolean isCancelled(Job job) {
        return job.work() instanceof Job.Send send && cancellations.cover(send.submission());
    }

    /** Returns false only if the worker is stopping and Kafka is away. */
    public boolean record(Job job, Verdict verdict) {
        Instant now = platform.clock().instant();
        RetrySettings retry = platform.config().get().retry();
        // A request to try now that came while this job was in hand is for it too, so it is put off as of before that.
        boolean overtaken = verdict.is(Verdict.Kind.WAIT_IN_TIER) && requests.cover(channel, job.takenAt(), now);
        NextStep next = isCancelled(job)
                ? NextStep.erased(job.soFar(), now)
                : NextStep.after(
                        job.soFar(),
                        verdict,
                        overtaken ? job.takenAt() : now,
                        retry,
                        job.cursor().partition().lastTier());
        Outcome outcome = next.outcome();
        List<ProducerRecord<String, byte[]>> first = new ArrayList<>();
        if (outcome.state() == State.RETRYING) {
            first.add(record(topics.retry(channel, next.tier()), job, outcome.id(), now, envelope(job, outcome)));
        }
        if (outcome.state() == State.DEAD) {
            first.add(record(topics.dead(), job, outcome.deadKey(), now, envelope(job, outcome)));
        }
        // The replay does this too, unless it was cut short.
        if (job.cursor().tier() == Topics.REPLAY_TIER) {
            first.add(record(topics.dead(), job, job.soFar().deadKey(), now, null));
        }
        boolean written = first.stream().allMatch(record -> producer.write(record, offset -> {}))
                && producer.write(
                        record(topics.outcomes(), job, outcome.key(), now, Envelope.of(outcome)),
                        offset -> job.cursor().partition().outcomes().note(outcome, offset));
        if (written && !verdict.is(Verdict.Kind.WAIT_IN_TIER)) {
            deliveryLog.note(job, outcome);
        }
        return written;
    }

    private static Envelope envelope(Job job, Outcome outcome) {
        return job.work() instanceof Job.Bury bury
                ? Envelope.of(bury.bytes(), outcome)
                : Envelope.of(((Job.Send) job.work()).submission(), outcome);
    }

    private static ProducerRecord<String, byte[]> record(
            String topic, Job job, String key, Instant now, @Nullable Envelope value) {
        byte[] bytes = value == null ? null : value.toBytes();
        return new ProducerRecord<>(topic, job.cursor().partition().number(), now.toEpochMilli(), key, bytes);
    }
}
