package dev.formferry.worker.engine;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.status.Reports;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.springframework.stereotype.Component;

/** What others have left for the workers: requests to retry, bounces to deal with, and memos. */
@Component
public final class WorkersTopic implements FollowedPartition {
    private final TopicPartition partition;
    private final RetryRequests requests;
    private final Map<String, Envelope> current = new ConcurrentHashMap<>();
    private long position;
    private boolean caughtUp;

    WorkersTopic(Cluster cluster, RetryRequests requests) {
        this.partition = new TopicPartition(cluster.topics().workers(), 0);
        this.requests = requests;
    }

    @Override
    public TopicPartition partition() {
        return partition;
    }

    @Override
    public synchronized long position() {
        return position;
    }

    @Override
    public synchronized void moveTo(long offset) {
        position = offset;
        caughtUp = true;
    }

    /** Both channels read the topic, so each record may come twice. */
    @Override
    public synchronized void note(ConsumerRecord<String, byte[]> record) {
        if (record.offset() >= position && Reports.RETRY.equals(record.key())) {
            requests.asked(caughtUp ? Instant.MAX : Instant.ofEpochMilli(record.timestamp()));
        } else if (record.offset() >= position && record.key() != null) {
            current.compute(
                    record.key(),
                    (key, earlier) -> Envelope.tryRead(record.value())
                            .filter(envelope -> envelope.report() == null)
                            .orElse(null));
        }
        position = Math.max(position, record.offset() + 1);
    }

    public Map<String, Envelope> startingWith(String prefix) {
        return current.entrySet().stream()
                .filter(entry -> entry.getKey().startsWith(prefix))
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    public Map<String, String> memo(String key) {
        return Optional.ofNullable(current.get(key)).map(Envelope::memo).orElse(Map.of());
    }

    public boolean isRestoring() {
        return current.containsKey(Reports.RESTORE);
    }
}
