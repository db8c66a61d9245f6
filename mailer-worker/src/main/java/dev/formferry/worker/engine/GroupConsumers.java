package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.records.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;

/**
 * The group shares out only {@code submissions}; a second consumer follows with the same partitions of the retry topics. So
 * one worker sees every record of a delivery, and a rebalance stops only the partitions that move.
 */
final class GroupConsumers implements AutoCloseable {
    final Consumer<String, byte[]> group;
    final Consumer<String, byte[]> follower;
    private final Topics topics;

    GroupConsumers(Channel channel, WorkerName name, KafkaClients clients) {
        this.topics = clients.cluster().topics();
        Polling polling = clients.polling();
        Map<String, Object> tuning = new HashMap<>(Map.of("session.timeout.ms", 8_000));
        tuning.put("heartbeat.interval.ms", (int) polling.heartbeat().toMillis());
        tuning.put("group.id", topics.group(channel));
        tuning.put("client.id", name.value());
        // Under the newer protocol the broker sets the session's length, 45 s unless it is ours.
        tuning.put("group.protocol", "classic");
        tuning.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
        // Handing over waits for mails that are on the wire, however slow the relay.
        tuning.put("max.poll.interval.ms", 30 * 60_000);
        // A fetch that leaves out a partition would hold it up for this long. So each poll takes all that has
        // been fetched, and the partitions are paused together.
        tuning.put("fetch.max.wait.ms", (int) polling.postsWait().toMillis());
        tuning.put("max.poll.records", Integer.MAX_VALUE);
        tuning.put("max.partition.fetch.bytes", 131_072);
        // A position that a log no longer has ends the membership. Reading on from the log's start would repeat its
        // mail.
        tuning.put("auto.offset.reset", "none");
        this.group = clients.meteredConsumer(tuning);
        this.follower = clients.consumer(
                Map.of("fetch.max.wait.ms", (int) polling.retriesWait().toMillis(), "auto.offset.reset", "none"));
    }

    void subscribe(ConsumerRebalanceListener listener) {
        group.subscribe(List.of(topics.submissions()), listener);
    }

    void follow(List<PartitionCursor> cursors) {
        follower.assign(cursors.stream()
                .filter(cursor -> !cursor.isFresh())
                .map(PartitionCursor::source)
                .toList());
    }

    Consumer<String, byte[]> readerOf(PartitionCursor cursor) {
        return cursor.isFresh() ? group : follower;
    }

    @Override
    public void close() {
        // Enough to leave the group. Any longer would be spent on the fetch that is still waiting.
        try {
            group.close(CloseOptions.timeout(Duration.ofMillis(250)));
        } finally {
            follower.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
