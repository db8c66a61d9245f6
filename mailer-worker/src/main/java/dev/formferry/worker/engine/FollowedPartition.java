package dev.formferry.worker.engine;

import dev.formferry.model.kafka.TopicReader;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** A topic of one partition that every worker reads, in step with its jobs. */
public interface FollowedPartition {
    TopicPartition partition();

    long position();

    void moveTo(long offset);

    void note(ConsumerRecord<String, byte[]> record);

    default void catchUp(TopicReader reader) {
        if (reader.ends(List.of(partition())).getOrDefault(partition(), 0L) < position()) {
            // The topic has been made anew.
            moveTo(0);
        }
        long end = reader.read(Map.of(partition(), position()), this::note).getOrDefault(partition(), 0L);
        moveTo(Math.max(position(), end));
    }
}
