package dev.formferry.worker.pipeline;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.records.Channel;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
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
final class Membership implements ConsumerRebalanceListener, AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(100);

    private final Platform platform;
    private final JobQueue queue;
    private final Cancellations cancellations;
    private final Consumer<String, byte[]> group;
    private final Consumer<String, byte[]> follower;
    private final Takeover takeover;
    private final Intake intake;
    private final Commits commits;
    private final Map<Integer, OwnedPartition> owned = new TreeMap<>();

    Membership(
            Channel channel,
            String worker,
            Platform platform,
            SortedMap<Integer, String> tiers,
            JobQueue queue,
            Cancellations cancellations) {
        this.platform = platform;
        this.queue = queue;
        this.cancellations = cancellations;
        Cluster cluster = platform.cluster();
        this.group = cluster.consumer(Map.of(
                "group.id",
                cluster.topics().group(channel),
                "client.id",
                worker,
                // Under the newer protocol the broker sets the session's length, 45 s unless it is ours.
                "group.protocol",
                "classic",
                "partition.assignment.strategy",
                CooperativeStickyAssignor.class.getName(),
                "session.timeout.ms",
                8_000,
                "heartbeat.interval.ms",
                1_000,
                // Handing over waits for mails that are on the wire, however slow the relay.
                "max.poll.interval.ms",
                30 * 60_000,
                "fetch.max.wait.ms",
                (int) POLL.toMillis()));
        this.follower = cluster.consumer(Map.of("fetch.max.wait.ms", 200));
        this.takeover = new Takeover(channel, cluster, tiers, cancellations);
        this.intake = new Intake(channel, platform, queue);
        this.commits = new Commits(group, platform.clock(), this::readerOf);
        group.subscribe(List.of(cluster.topics().submissions()), this);
    }

    void poll() {
        List<Lane> lanes = lanes();
        boolean retriesMoved = intake.feed(lanes);
        // A lane that holds records is not read, which bounds memory whatever the backlog.
        lanes.forEach(lane -> lane.pauseOrResume(readerOf(lane)));
        boolean busy = retriesMoved || lanes.stream().anyMatch(lane -> lane.isFresh() && lane.holdsRecords());
        boolean received = receive(group.poll(busy ? Duration.ZERO : POLL));
        if (!owned.isEmpty()) {
            received |= receive(follower.poll(Duration.ZERO));
        }
        if (busy && !received) {
            queue.awaitRoom(POLL);
        }
        commits.commitNowAndThen(owned.values());
    }

    private boolean receive(ConsumerRecords<String, byte[]> records) {
        for (TopicPartition source : records.partitions()) {
            OwnedPartition partition = owned.get(source.partition());
            if (source.equals(cancellations.partition())) {
                records.records(source).forEach(cancellations::note);
            } else if (partition != null) {
                partition.lane(source.topic()).hold(records.records(source));
            }
        }
        return !records.isEmpty();
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        List<OwnedPartition> taken =
                takeover.of(partitions.stream().map(TopicPartition::partition).toList(), group);
        taken.forEach(partition -> owned.put(partition.number(), partition));
        follow();
        taken.forEach(partition ->
                partition.lanes().forEach(lane -> readerOf(lane).seek(lane.source(), lane.firstUnfinished())));
        follower.seek(cancellations.partition(), cancellations.position());
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        commits.commitNow(release(partitions));
    }

    /** Their offsets are no longer ours to commit. The outcomes tell the next owner what is finished. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
        release(partitions);
    }

    private List<OwnedPartition> release(Collection<TopicPartition> partitions) {
        List<OwnedPartition> released = partitions.stream()
                .map(partition -> owned.remove(partition.partition()))
                .filter(Objects::nonNull)
                .toList();
        queue.withdraw(job -> released.contains(job.lane().partition()));
        follow();
        return released;
    }

    private void follow() {
        follower.assign(Stream.concat(
                        Stream.of(cancellations.partition()),
                        lanes().stream().filter(lane -> !lane.isFresh()).map(Lane::source))
                .toList());
    }

    private List<Lane> lanes() {
        return owned.values().stream()
                .flatMap(partition -> partition.lanes().stream())
                .toList();
    }

    private Consumer<String, byte[]> readerOf(Lane lane) {
        return lane.isFresh() ? group : follower;
    }

    @Override
    public void close() {
        try {
            queue.withdraw(job -> true);
            if (platform.kafka().isUp()) {
                commits.commitNow(List.copyOf(owned.values()));
            }
        } finally {
            owned.clear();
            group.close(CloseOptions.timeout(Duration.ofSeconds(2)));
            follower.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
