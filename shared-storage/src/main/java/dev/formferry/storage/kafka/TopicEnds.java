package dev.formferry.storage.kafka;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/**
 * How far a topic reaches at one moment. A topic that does not exist has no partitions.
 *
 * @param id differs after the topic was deleted and made again
 */
public record TopicEnds(Uuid id, Map<TopicPartition, Long> offsets) {
    static final TopicEnds NONE = new TopicEnds(Uuid.ZERO_UUID, Map.of());
}
