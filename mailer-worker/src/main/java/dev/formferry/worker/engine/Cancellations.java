package dev.formferry.worker.engine;

import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Submission;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The submissions that were erased while they waited. Their own tombstones lie behind them, too late to stop them. */
public final class Cancellations implements FollowedPartition {
    private final TopicPartition partition;
    private final Map<String, Long> erasedAt = new ConcurrentHashMap<>();
    private long position;

    public Cancellations(Topics topics) {
        this.partition = new TopicPartition(topics.cancelled(), 0);
    }

    @Override
    public TopicPartition partition() {
        return partition;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public void moveTo(long offset) {
        position = offset;
    }

    @Override
    public void note(ConsumerRecord<String, byte[]> record) {
        if (record.key() != null && record.value() != null) {
            // The value has the time in full, where Kafka would refuse it as a timestamp. Version 1 has it in the
            // timestamp.
            long upTo = Envelope.tryRead(record.value())
                    .map(Envelope::outcome)
                    .map(erased -> erased.at().toEpochMilli())
                    .orElse(0L);
            erasedAt.put(record.key(), Math.max(upTo, record.timestamp()));
        }
        position = record.offset() + 1;
    }

    /** Not what was posted after the erasure: an idempotency key can bring the same id again. */
    public boolean cover(Submission submission) {
        return submission.receivedAt().toEpochMilli() <= erasedAt.getOrDefault(submission.id(), Long.MIN_VALUE);
    }
}
