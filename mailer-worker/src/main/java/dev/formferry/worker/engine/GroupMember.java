package dev.formferry.worker.engine;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.RecordWriter;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/** This worker's time in the consumer group: the partitions that it is given, works on and hands over. */
final class GroupMember implements ConsumerRebalanceListener {
    private static final Duration POLL = Duration.ofMillis(100);
    /** Once nothing has moved for a while. A post ends the wait at once; a replay or a retry is this much late at most. */
    private static final Duration QUIET_POLL = Duration.ofSeconds(1);

    private static final Duration QUIET_AFTER = Duration.ofSeconds(10);

    private final GroupConsumers consumers;
    private final PartitionRecovery recovery;
    private final JobFeeder feeder;
    private final JobQueue queue;
    private final Leadership leadership;
    private final OffsetCommitter commits;
    private final Stopwatch sinceMoved;
    private final Map<Integer, AssignedPartition> owned = new TreeMap<>();
    private Optional<Duration> rest = Optional.empty();
    private volatile boolean takingOver;

    GroupMember(
            GroupConsumers consumers,
            PartitionRecovery recovery,
            JobFeeder feeder,
            JobQueue queue,
            RecordWriter writer,
            Leadership leadership,
            TimeSource time) {
        this.consumers = consumers;
        this.recovery = recovery;
        this.feeder = feeder;
        this.queue = queue;
        this.leadership = leadership;
        this.commits = new OffsetCommitter(recovery.channel(), consumers, recovery.topics(), queue, writer, time);
        this.sinceMoved = time.stopwatch();
        consumers.subscribe(this);
    }

    /** As they were when it joined. */
    ChannelTopics topics() {
        return recovery.topics();
    }

    boolean isTakingOver() {
        return takingOver;
    }

    /** Returns how long to pause. */
    Duration poll() {
        boolean quiet = sinceMoved.hasRun(QUIET_AFTER);
        boolean busy = rest.isPresent();
        boolean received = receive(consumers.group.poll(busy ? Duration.ZERO : quiet ? QUIET_POLL : POLL));
        if (!owned.isEmpty()) {
            received |= receive(consumers.follower.poll(Duration.ZERO));
        }
        List<PartitionCursor> cursors = cursorsOf(owned.values());
        rest = feeder.feed(cursors);
        commits.renewLeaseIfNeeded(owned.values());
        cursors.forEach(cursor -> cursor.pauseWhileBuffered(consumers.readerOf(cursor)));
        if (rest.isPresent() || received || !queue.isIdle()) {
            sinceMoved.restart();
        }
        commits.commitNowAndThen(owned.values(), quiet);
        return rest.orElse(Duration.ZERO);
    }

    private boolean receive(ConsumerRecords<String, byte[]> records) {
        for (TopicPartition source : records.partitions()) {
            AssignedPartition partition = owned.get(source.partition());
            if (partition != null) {
                partition.cursor(source.topic()).buffer(records.records(source));
            }
        }
        return !records.isEmpty();
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        List<AssignedPartition> taken;
        takingOver = true;
        try {
            taken = recovery.of(
                    partitions.stream().map(TopicPartition::partition).toList(), consumers.group);
        } finally {
            takingOver = false;
        }
        taken.forEach(partition -> owned.put(partition.number(), partition));
        feeder.takeOver(cursorsOf(taken));
        consumers.follow(cursorsOf(owned.values()));
        cursorsOf(taken).forEach(cursor -> consumers.readerOf(cursor).seek(cursor.source(), cursor.head()));

        leadership.assigned(owned.containsKey(0));
        sinceMoved.restart();
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        commits.commitNow(release(partitions));
    }

    /** Their offsets are no longer ours to commit. The outcomes tell the next owner what is finished. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
        queue.setLease(MembershipLease.NONE);
        release(partitions);
    }

    private List<AssignedPartition> release(Collection<TopicPartition> partitions) {
        List<AssignedPartition> released = partitions.stream()
                .map(partition -> owned.remove(partition.partition()))
                .filter(Objects::nonNull)
                .toList();
        if (!owned.containsKey(0)) {
            leadership.lost();
        }
        feeder.handOver(cursorsOf(released));
        consumers.follow(cursorsOf(owned.values()));
        return released;
    }

    private static List<PartitionCursor> cursorsOf(Collection<AssignedPartition> partitions) {
        return partitions.stream()
                .flatMap(partition -> partition.cursors().stream())
                .toList();
    }

    /** Waits for the jobs that are under way, and hands every partition over. */
    void leave(boolean kafkaIsUp) {
        leadership.lost();
        try {
            feeder.handOver(cursorsOf(owned.values()));
            if (kafkaIsUp) {
                commits.commitNow(List.copyOf(owned.values()));
            }
        } finally {
            owned.clear();
            try (feeder) {
                consumers.close();
            }
        }
    }
}
