package dev.formferry.model.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Monitors;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.BatchConsumerAwareMessageListener;
import org.springframework.kafka.listener.ConsumerSeekAware;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Hands on each record of one of {@link Topics#optional}, from its first. Until the topic exists, it has no client and no thread. */
public final class FollowedTopic implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final KafkaWatch kafka;
    private final KafkaClients clients;
    private final TopicPartition partition;
    private final TopicReader.Visitor visitor;
    private final Object asking = new Object();
    private @Nullable MessageListenerContainer container;
    private long position;
    private boolean closed;
    private long askedAt;
    private boolean wasCurrent;
    private volatile boolean read;

    /** @param visitor must not throw */
    public FollowedTopic(KafkaWatch kafka, MeterRegistry meters, String topic, TopicReader.Visitor visitor) {
        this.kafka = kafka;
        this.clients = KafkaClients.of(kafka, meters);
        this.partition = new TopicPartition(topic, 0);
        this.visitor = visitor;
        this.askedAt = System.nanoTime();
        kafka.afterEachLook(this::look);
    }

    /** Whether it has been at the end once, or has found that there is no such topic. */
    public boolean hasBeenRead() {
        if (!read && kafka.isUp() && !kafka.has(partition.topic())) {
            read = true;
        }
        return read;
    }

    private void look() {
        try {
            if (kafka.has(partition.topic()) && (start() || !read)) {
                catchUp(Duration.ZERO);
            }
        } catch (Problem kafkaIsAway) {
            // The next look tries again.
        }
    }

    /**
     * Waits for all that Kafka held so long ago, and returns whether that has been read. Callers share one question,
     * so a flood of them costs little.
     */
    public boolean catchUp(Duration ago) {
        long since = System.nanoTime() - ago.toNanos();
        synchronized (asking) {
            // One who has waited behind a question that failed does not wait as long again.
            if (askedAt - since <= 0) {
                long began = System.nanoTime();
                wasCurrent = kafka.isUp() && reachEnd();
                askedAt = wasCurrent ? began : System.nanoTime();
                read |= wasCurrent;
            }
            return wasCurrent;
        }
    }

    private boolean reachEnd() {
        int patience = (int) PATIENCE.toMillis();
        Cluster cluster = kafka.cluster();
        try {
            if (!kafka.has(partition.topic())
                    && !cluster.list(kafka.admin(), PATIENCE).contains(partition.topic())) {
                return true;
            }
            start();
            long end = cluster.await(kafka.admin()
                            .listOffsets(
                                    Map.of(partition, OffsetSpec.latest()),
                                    new ListOffsetsOptions().timeoutMs(patience))
                            .partitionResult(partition))
                    .offset();
            synchronized (this) {
                return Monitors.await(this, () -> position >= end, PATIENCE);
            }
        } catch (Problem kafkaIsAway) {
            return false;
        }
    }

    /** Returns whether it had not been started yet. */
    private synchronized boolean start() {
        if (container != null || closed) {
            return false;
        }
        container = clients.follow(partition.topic(), Map.of(partition, 0L), new Listener());
        return true;
    }

    private synchronized void moveTo(long offset) {
        position = offset;
        notifyAll();
    }

    private final class Listener implements BatchConsumerAwareMessageListener<String, byte[]>, ConsumerSeekAware {
        @Override
        public void onMessage(List<ConsumerRecord<String, byte[]>> records, @Nullable Consumer<?, ?> consumer) {
            records.stream().filter(record -> record.key() != null).forEach(visitor::visit);
            moveTo(records.get(records.size() - 1).offset() + 1);
        }

        /** Compaction can leave a partition's end with no record just before it. */
        @Override
        public void onIdleContainer(Map<TopicPartition, Long> assignments, ConsumerSeekCallback callback) {
            assignments.values().forEach(FollowedTopic.this::moveTo);
        }
    }

    @Override
    public void close() {
        MessageListenerContainer running;
        synchronized (this) {
            closed = true;
            running = container;
        }
        if (running != null) {
            running.stop();
        }
    }
}
