package dev.formferry.worker.engine;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.ChannelTopics;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    /** There may be more to feed as soon as the queue has room. */
    private boolean busy;

    private boolean received;
    private volatile boolean takingOver;

    GroupMember(
            GroupConsumers consumers,
            PartitionRecovery recovery,
            JobFeeder feeder,
            JobQueue queue,
            Leadership leadership,
            TimeSource time) {
        this.consumers = consumers;
        this.recovery = recovery;
        this.feeder = feeder;
        this.queue = queue;
        this.leadership = leadership;
        this.commits = new OffsetCommitter(consumers, recovery.topics(), queue, time);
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

    void poll() {
        boolean quiet = sinceMoved.hasRun(QUIET_AFTER);
        received = receive(consumers.group.poll(busy ? Duration.ZERO : quiet ? QUIET_POLL : POLL));
        if (!owned.isEmpty()) {
            received |= receive(consumers.follower.poll(Duration.ZERO));
        }
        List<PartitionCursor> cursors = cursors();
        boolean retriesMoved = feeder.feed(cursors);
        commits.renewLeaseIfNeeded(owned.values());
        // A cursor with buffered records is not read, which bounds memory whatever the backlog.
        boolean freshWait = cursors.stream().anyMatch(cursor -> cursor.isFresh() && cursor.hasBuffered());
        cursors.forEach(cursor ->
                cursor.setPaused(cursor.isFresh() ? freshWait : cursor.hasBuffered(), consumers.readerOf(cursor)));
        busy = retriesMoved || freshWait;
        if (busy || received || !queue.isIdle()) {
            sinceMoved.restart();
        }
        commits.commitNowAndThen(owned.values(), quiet);
    }

    /** While it is busy, a poll does not wait for Kafka. This waits for the senders instead. */
    void awaitRoom() {
        if (busy && !received) {
            queue.awaitRoom(POLL);
        }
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
        consumers.follow(cursors());
        taken.stream()
                .flatMap(partition -> partition.cursors().stream())
                .forEach(cursor -> consumers.readerOf(cursor).seek(cursor.source(), cursor.firstUnfinished()));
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
        queue.withdraw(job -> released.contains(job.cursor().partition()));
        consumers.follow(cursors());
        return released;
    }

    private List<PartitionCursor> cursors() {
        return owned.values().stream()
                .flatMap(partition -> partition.cursors().stream())
                .toList();
    }

    /** Waits for the jobs that are under way, and hands every partition over. */
    void leave(boolean kafkaIsUp) {
        leadership.lost();
        try {
            queue.withdraw(job -> true);
            if (kafkaIsUp) {
                commits.commitNow(List.copyOf(owned.values()));
            }
        } finally {
            owned.clear();
            consumers.close();
        }
    }
}
