package dev.formferry.storage.records;

import dev.formferry.model.records.Channel;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Where each lane of one partition number stands. A committed offset names only the place of the lane that is furthest
 * behind, so without this record a takeover would have to read everything that other lanes have sent since. It is a mere
 * shortcut: an old one is still true, and without one a worker starts from the committed offsets.
 *
 * @param logs by topic
 * @param outcomesFrom the first outcome that can still matter, besides {@code olderOutcomes}
 */
public record LaneCheckpoint(Map<String, Log> logs, long outcomesFrom, List<NotedOutcome> olderOutcomes) {

    public static final RecordType<LaneCheckpoint> TYPE =
            RecordKind.LANE_CHECKPOINT.type(Envelope::lanes, Envelope::of);

    /**
     * @param head every record before this offset is finished, unless it is in one of the stretches
     * @param lastRecord the {@link #fingerprint} of the record just before the head, or zero if that is not known
     */
    public record Log(@Nullable String topicId, long head, long lastRecord, List<Stretch> unfinished) {}

    public static String key(Channel channel, int partition) {
        return channel.label() + "/" + partition;
    }

    /** Tells a record from one that has taken its offset after Kafka lost the end of the log. */
    public static long fingerprint(ConsumerRecord<String, byte[]> record) {
        return 31 * record.timestamp() + Objects.hashCode(record.key());
    }
}
