package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Topics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Learns what is already finished in partitions that this worker has just been given. Each committed offset carries a
 * {@link Checkpoint}, which names the first outcome that can still matter. Without one, all outcomes are read.
 */
record PartitionRecovery(Channel channel, KafkaClients clients, ChannelTopics topics) {

    private record Recovered(
            AssignedPartition partition, long outcomesFrom, Map<String, Long> ends, boolean replaysWait) {}

    List<AssignedPartition> of(List<Integer> numbers, Consumer<String, byte[]> group) {
        if (numbers.isEmpty()) {
            return List.of();
        }
        Set<TopicPartition> sources = numbers.stream()
                .flatMap(number -> topicsByTier().values().stream().map(topic -> new TopicPartition(topic, number)))
                .collect(toSet());
        Map<TopicPartition, OffsetAndMetadata> committed = group.committed(sources);
        try (TopicReader reader = new TopicReader(clients)) {
            // What was erased before the takeover must not be sent.
            clients.tables().of(Cancellation.UP_TO).current();
            Map<TopicPartition, Long> starts = reader.starts(sources);
            Map<TopicPartition, Long> ends = reader.ends(sources);
            Map<Integer, Recovered> taken = numbers.stream()
                    .collect(toMap(number -> number, number -> recover(number, committed, starts, ends)));
            readOutcomes(reader, taken);

            return taken.values().stream().map(Recovered::partition).toList();
        }
    }

    private Map<Integer, String> topicsByTier() {
        Map<Integer, String> all = new TreeMap<>(topics.tiers());
        all.put(PartitionCursor.FRESH, clients.cluster().topics().submissions());
        return all;
    }

    private Recovered recover(
            int number,
            Map<TopicPartition, OffsetAndMetadata> committed,
            Map<TopicPartition, Long> starts,
            Map<TopicPartition, Long> ends) {
        AssignedPartition partition = new AssignedPartition(number);
        Map<String, Long> ownEnds = new HashMap<>();
        long outcomesFrom = Long.MAX_VALUE;

        for (Map.Entry<Integer, String> tier : topicsByTier().entrySet()) {
            TopicPartition source = new TopicPartition(tier.getValue(), number);
            long start = starts.getOrDefault(source, 0L);
            long end = ends.getOrDefault(source, 0L);
            Optional<OffsetAndMetadata> commit = Optional.ofNullable(committed.get(source))
                    .filter(one -> !Checkpoint.of(one).isOfAnother(source.topic(), topics));
            long offset = commit.map(OffsetAndMetadata::offset).orElse(0L);
            // A log that has become shorter is taken up at its end. The audit finds what has been written there since.
            partition.addCursor(source, tier.getKey(), Math.max(start, Math.min(end, offset)));
            ownEnds.put(source.topic(), end);
            if (commit.isPresent() || start < end) {
                long from = commit.map(one -> Checkpoint.of(one).outcomesFrom()).orElse(0L);
                outcomesFrom = Math.min(outcomesFrom, from);
            }
        }
        boolean replaysWait = partition.cursors().stream()
                .anyMatch(cursor -> cursor.tier() == Topics.REPLAY_TIER
                        && cursor.firstUnfinished() < ends.getOrDefault(cursor.source(), 0L));
        return new Recovered(partition, outcomesFrom, ownEnds, replaysWait);
    }

    private void readOutcomes(TopicReader reader, Map<Integer, Recovered> taken) {
        Map<TopicPartition, Long> from = new HashMap<>();
        taken.forEach((number, one) ->
                from.put(new TopicPartition(clients.cluster().topics().outcomes(), number), one.outcomesFrom));
        Map<TopicPartition, Long> ends = reader.read(from, record -> {
            Recovered one = requireNonNull(taken.get(record.partition()));
            OUTCOME.read(record.value())
                    .filter(outcome -> outcome.destination().channel() == channel)
                    .ifPresent(outcome ->
                            one.partition.recall(outcome.within(one.ends), record.offset(), one.replaysWait));
        });
        ends.forEach((source, end) -> requireNonNull(taken.get(source.partition()))
                .partition
                .outcomes()
                .reach(end));
    }
}
