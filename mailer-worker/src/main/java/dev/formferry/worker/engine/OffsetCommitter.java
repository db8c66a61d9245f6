package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.LaneCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits offsets lazily. A late or lost commit costs the partition's next worker some reading, and never repeats a
 * delivery. A commit that Kafka accepts proves that this worker is still in the group.
 */
final class OffsetCommitter {
    private static final Logger log = LoggerFactory.getLogger(OffsetCommitter.class);
    private static final Duration INTERVAL = Duration.ofMillis(500);

    private static final Duration QUIET_INTERVAL = Duration.ofSeconds(30);

    /** Kafka expires the offsets of topics that the group does not subscribe to, unless they are committed anew. */
    private static final Duration REFRESH = Duration.ofHours(1);

    private final Channel channel;
    private final GroupConsumers consumers;
    private final ChannelTopics topics;
    private final JobQueue queue;
    private final RecordWriter writer;
    private final TimeSource time;
    private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
    private final Stopwatch sinceCommit;
    private final Stopwatch sinceRefresh;

    OffsetCommitter(
            Channel channel,
            GroupConsumers consumers,
            ChannelTopics topics,
            JobQueue queue,
            RecordWriter writer,
            TimeSource time) {
        this.channel = channel;
        this.writer = writer;
        this.consumers = consumers;
        this.topics = topics;
        this.queue = queue;
        this.time = time;
        this.sinceCommit = time.stopwatch();
        this.sinceRefresh = time.stopwatch();
    }

    /** Renews the lease only while jobs wait, so that an idle worker writes nothing. */
    void renewLeaseIfNeeded(Collection<AssignedPartition> partitions) {
        if (!partitions.isEmpty() && queue.needsLease()) {
            MembershipLease lease = MembershipLease.from(time);
            if (commit(partitions.iterator().next().commits(topics), Duration.ofSeconds(2))) {
                queue.setLease(lease);
            }
        }
    }

    /** @param quiet nothing has moved for a while, so only time can change what is to be committed */
    void commitNowAndThen(Collection<AssignedPartition> partitions, boolean quiet) {
        if (!sinceCommit.hasRun(quiet && !committed.isEmpty() ? QUIET_INTERVAL : INTERVAL)) {
            return;
        }
        sinceCommit.restart();
        if (sinceRefresh.hasRun(REFRESH)) {
            sinceRefresh.restart();
            committed.clear();
        }
        Map<TopicPartition, OffsetAndMetadata> changed = new HashMap<>();
        for (AssignedPartition partition : partitions) {
            Instant now = time.instant();
            partition
                    .tidy(Fronts.of(partition.cursors(), this::isAtItsEnd, now), topics, now)
                    .ifPresent(lanes -> writer.writeUnheeded(
                            LaneCheckpoint.TYPE.put(LaneCheckpoint.key(channel, partition.number()), lanes)));
            changed.putAll(partition.commits(topics));
        }
        changed.entrySet().removeAll(committed.entrySet());
        if (!changed.isEmpty()) {
            committed.putAll(changed);
            MembershipLease lease = MembershipLease.from(time);
            consumers.group.commitAsync(changed, (offsets, failure) -> {
                if (failure == null) {
                    queue.setLease(lease);
                } else {
                    committed.clear();
                }
            });
        }
    }

    void commitNow(List<AssignedPartition> partitions) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        partitions.forEach(partition -> offsets.putAll(partition.commits(topics)));
        if (!offsets.isEmpty()) {
            commit(offsets, Duration.ofSeconds(5));
        }
    }

    private boolean commit(Map<TopicPartition, OffsetAndMetadata> offsets, Duration patience) {
        committed.keySet().removeAll(offsets.keySet());
        try {
            consumers.group.commitSync(offsets, patience);
            return true;
        } catch (KafkaException late) {
            log.debug("Offsets were not committed; the next owner reads the outcomes.", late);
            return false;
        }
    }

    private boolean isAtItsEnd(PartitionCursor cursor) {
        return consumers.readerOf(cursor).currentLag(cursor.source()).orElse(1) == 0 && !cursor.hasBuffered();
    }
}
