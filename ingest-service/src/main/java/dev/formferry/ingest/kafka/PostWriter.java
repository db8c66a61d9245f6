package dev.formferry.ingest.kafka;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Problem;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import java.util.List;
import org.springframework.stereotype.Component;

/** Writes to Kafka while a visitor waits. Whatever goes wrong there is a 503 within five seconds. */
@Component
public final class PostWriter {
    private final KafkaWatch kafka;
    private final RecordWriter writer;

    public PostWriter(KafkaWatch kafka, RecordWriter writer) {
        this.kafka = kafka;
        this.writer = writer;
    }

    public boolean isReady() {
        return partitionsOf(SUBMISSION) > 0 && partitionsOf(CLAIM) > 0;
    }

    /** Refuses at once while Kafka is known to be away, so that posts do not pile up waiting for it. */
    public int requirePartitions(RecordType<?> type) {
        int partitions = partitionsOf(type);
        if (partitions == 0) {
            throw Refusal.unavailable();
        }
        return partitions;
    }

    private int partitionsOf(RecordType<?> type) {
        return kafka.isUp() ? writer.partitionsOf(type.topicIn(kafka.cluster().topics())) : 0;
    }

    /** Returns the offsets. A refusal does not mean that Kafka lacks the records: its answer may be what was lost. */
    public List<Long> write(List<Write> writes) {
        try {
            return writer.write(writes);
        } catch (Problem unacknowledged) {
            throw Refusal.unavailable();
        }
    }
}
