package dev.formferry.worker.pipeline;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.worker.delivery.Result;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Writes what came of a job: first the retry or the dead letter, then the outcome that says the step is finished. */
final class Recorder implements AutoCloseable {
    private final Channel channel;
    private final Platform platform;
    private final Topics topics;
    private final Cancellations cancellations;
    private final PatientProducer producer;
    private final Journal journal;

    Recorder(Channel channel, Platform platform, Cancellations cancellations) {
        this.channel = channel;
        this.platform = platform;
        this.topics = platform.cluster().topics();
        this.cancellations = cancellations;
        this.producer = new PatientProducer(platform.cluster());
        this.journal = new Journal(channel, platform);
    }

    boolean isCancelled(Job job) {
        return job.work() instanceof Job.Send send && cancellations.cover(send.submission());
    }

    /** Returns false only if the worker is stopping and Kafka is away. */
    boolean record(Job job, Result result) {
        Instant now = platform.clock().instant();
        NextStep next = isCancelled(job)
                ? NextStep.erased(job.soFar(), now)
                : NextStep.after(
                        job.soFar(),
                        result,
                        now,
                        platform.config().get().retry(),
                        job.lane().partition().lastTier());
        Outcome outcome = next.outcome();
        List<ProducerRecord<String, byte[]>> first = new ArrayList<>();
        if (outcome.state() == State.RETRYING) {
            first.add(record(topics.retry(channel, next.tier()), job, outcome.id(), now, parcel(job, outcome)));
        }
        if (outcome.state() == State.DEAD) {
            first.add(record(topics.dead(), job, outcome.deadKey(), now, parcel(job, outcome)));
        }
        // The replay does this too, unless it was cut short.
        if (job.lane().tier() == Topics.REPLAY_TIER) {
            first.add(record(topics.dead(), job, job.soFar().deadKey(), now, null));
        }
        boolean written = first.stream().allMatch(record -> producer.write(record, offset -> {}))
                && producer.write(
                        record(topics.outcomes(), job, outcome.key(), now, Envelope.of(outcome)),
                        offset -> job.lane().partition().ledger().note(outcome, offset));
        if (written && !(result instanceof Result.Postponed)) {
            journal.note(job, outcome);
        }
        return written;
    }

    private static Envelope parcel(Job job, Outcome outcome) {
        return job.work() instanceof Job.Bury bury
                ? Envelope.of(bury.bytes(), outcome)
                : Envelope.of(((Job.Send) job.work()).submission(), outcome);
    }

    private static ProducerRecord<String, byte[]> record(
            String topic, Job job, String key, Instant now, @Nullable Envelope value) {
        return new ProducerRecord<>(
                topic,
                job.lane().partition().number(),
                now.toEpochMilli(),
                key,
                value == null ? null : value.toBytes());
    }

    void beginStopping() {
        producer.beginStopping();
    }

    @Override
    public void close() {
        producer.close();
    }
}
