package dev.formferry.worker.engine;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.ChannelTopics;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.records.Channel;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.common.TopicPartition;

/**
 * This worker's time in the consumer group. The group shares out only {@code submissions}; a second consumer follows
 * with the same partitions of the retry topics. So one worker sees every record of a delivery, and a rebalance stops
 * only the partitions that move.
 */
final class GroupMember implements ConsumerRebalanceListener, AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(100);

    /** Once nothing has moved for a while. A post ends the wait at once; a replay or a retry is this much late at most. */
    private static final Duration QUIET_POLL = Duration.ofMillis(700);

    private static final Duration QUIET_AFTER = Duration.ofSeconds(10);

    private final Platform platform;
    private final JobQueue queue;
    private final Leadership leadership;

    private final Consumer<String, byte[]> group;
    private final Consumer<String, byte[]> follower;
    private final PartitionRecovery recovery;
    private final JobFeeder feeder;
    private final OffsetCommitter commits;
    private final Map<Integer, AssignedPartition> owned = new TreeMap<>();
    private long lastMoved = System.nanoTime();

    GroupMember(Channel channel, WorkerServices worker, ChannelTopics topics, JobQueue queue) {
        this.platform = worker.platform();
        this.queue = queue;

        this.leadership = channel == Channel.MAIL ? worker.leadership() : new Leadership();
        Cluster cluster = platform.cluster();
        Map<String, Object> tuning = new HashMap<>(Map.of("session.timeout.ms", 8_000, "heartbeat.interval.ms", 1_000));
        tuning.put("group.id", cluster.topics().group(channel));
        tuning.put("client.id", worker.name().value());
        // Under the newer protocol the broker sets the session's length, 45 s unless it is ours.
        tuning.put("group.protocol", "classic");
        tuning.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
        // Handing over waits for mails that are on the wire, however slow the relay.
        tuning.put("max.poll.interval.ms", 30 * 60_000);
        // A fetch that leaves out a partition would hold it up for this long. So each poll takes all that has been
        // fetched, and the partitions are paused together.
        tuning.put("fetch.max.wait.ms", 1_500);
        tuning.put("max.poll.records", Integer.MAX_VALUE);
        tuning.put("max.partition.fetch.bytes", 131_072);
        this.group = worker.clients().meteredConsumer(tuning);
        // Records that expire before they are read end the membership, and the next one brings their deliveries back.
        this.follower = worker.clients().consumer(Map.of("fetch.max.wait.ms", 1_000, "auto.offset.reset", "none"));
        this.recovery = new PartitionRecovery(channel, worker.clients(), topics, worker.writer());
        this.feeder = new JobFeeder(channel, platform, queue, worker.requests());
        this.commits = new OffsetCommitter(group, topics, queue, platform.clock(), this::readerOf);
        group.subscribe(List.of(cluster.topics().submissions()), this);
    }

    void poll() {
        List<PartitionCursor> cursors = cursors();
        boolean retriesMoved = feeder.feed(cursors);
        commits.renewLeaseIfNeeded(owned.values());
        // A cursor with buffered records is not read, which bounds memory whatever the backlog.
        boolean freshWait = cursors.stream().anyMatch(cursor -> cursor.isFresh() && cursor.hasBuffered());
        cursors.forEach(
                cursor -> cursor.setPaused(cursor.isFresh() ? freshWait : cursor.hasBuffered(), readerOf(cursor)));
        boolean busy = retriesMoved || freshWait;
        boolean quiet = System.nanoTime() - lastMoved > QUIET_AFTER.toNanos();
        boolean received = receive(group.poll(busy ? Duration.ZERO : quiet ? QUIET_POLL : POLL));
        if (!follower.assignment().isEmpty()) {
            received |= receive(follower.poll(Duration.ZERO));
        }
        if (busy && !received) {
            queue.awaitRoom(POLL);
        }
        if (busy || received || !queue.isIdle()) {
            lastMoved = System.nanoTime();
        }
        commits.commitNowAndThen(owned.values(), quiet);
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
        List<AssignedPartition> taken =
                recovery.of(partitions.stream().map(TopicPartition::partition).toList(), group);
        taken.forEach(partition -> owned.put(partition.number(), partition));
        follow();
        taken.forEach(partition -> partition
                .cursors()
                .forEach(cursor -> readerOf(cursor).seek(cursor.source(), cursor.firstUnfinished())));

        leadership.assigned(owned.containsKey(0));
        lastMoved = System.nanoTime();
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
        follow();
        return released;
    }

    private void follow() {
        follower.assign(cursors().stream()
                .filter(cursor -> !cursor.isFresh())
                .map(PartitionCursor::source)
                .toList());
    }

    private List<PartitionCursor> cursors() {
        return owned.values().stream()
                .flatMap(partition -> partition.cursors().stream())
                .toList();
    }

    private Consumer<String, byte[]> readerOf(PartitionCursor cursor) {
        return cursor.isFresh() ? group : follower;
    }

    @Override
    public void close() {
        leadership.lost();
        try {
            queue.withdraw(job -> true);
            if (platform.kafka().isUp()) {
                commits.commitNow(List.copyOf(owned.values()));
            }
        } finally {
            owned.clear();
            // Enough to leave the group. Any longer would be spent on the fetch that is still waiting.
            group.close(CloseOptions.timeout(Duration.ofMillis(250)));
            follower.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
