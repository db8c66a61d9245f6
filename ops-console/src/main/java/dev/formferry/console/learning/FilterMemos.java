package dev.formferry.console.learning;

import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.FollowedTopic;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.records.Envelope;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The {@code filters} topic: each form's model, and when its owners were last told what it holds. */
@Component
final class FilterMemos implements AutoCloseable {
    private final Platform platform;
    private final RecordWriter writer;
    private final Map<String, Map<String, String>> memos = new ConcurrentHashMap<>();
    private final FollowedTopic topic;

    FilterMemos(Platform platform, RecordWriter writer) {
        this.platform = platform;
        this.writer = writer;
        this.topic = new FollowedTopic(
                platform.kafka(),
                platform.meters(),
                platform.cluster().topics().filters(),
                record -> memos.compute(
                        record.key(),
                        (key, earlier) -> Envelope.memoIn(record.value()).orElse(null)));
    }

    /** As Kafka has them now. */
    Map<String, Map<String, String>> all() {
        if (!topic.catchUp(Duration.ZERO)) {
            throw new Problem("The filters cannot be read from Kafka.");
        }
        return Map.copyOf(memos);
    }

    void put(String key, @Nullable Map<String, String> memo) {
        String name = platform.cluster().topics().filters();
        platform.kafka().require(name);
        writer.write(any -> new ProducerRecord<>(
                name, 0, key, memo == null ? null : Envelope.ofMemo(memo).toBytes()));
    }

    @Override
    public void close() {
        topic.close();
    }
}
