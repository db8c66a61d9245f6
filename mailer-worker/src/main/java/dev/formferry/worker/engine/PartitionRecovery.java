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
import dev.formferry.storage.records.LaneCheckpoint;
import dev.formferry.storage.records.NotedOutcome;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Learns what is already finished in partitions that this worker has just been given. Each committed offset carries a
 * {@link Checkpoint}, which names the first outcome that can still matter. Without one, all outcomes are read. A {@link
 * LaneCheckpoint} lets the worker start further on.
 */
record PartitionRecovery(Channel channel, KafkaClients clients, ChannelTopics topics, Sizes sizes) {

    /** @param hasLanes whether every offset is still as a worker committed it, after writing a lane checkpoint */
    private record Committed(AssignedPartition partition, long outcomesFrom, boolean hasLanes) {}

    List<AssignedPartition> of(List<Integer> numbers, Consumer<String, byte[]> group) {
        if (numbers.isEmpty()) {
            return List.of();
        }
        Set<TopicPartition> sources = numbers.stream()
                .flatMap(number -> topicsByTier().values().stream().map(topic -> new TopicPartition(topic, number)))
                .collect(toSet());
        Map<TopicPartition, OffsetAndMetadata> commits = group.committed(sources);
        try (TopicReader reader = new TopicReader(clients)) {
            // What was erased before the takeover must not be sent.
            clients.tables().of(Cancellation.UP_TO).current();
            Map<TopicPartition, Long> starts = reader.starts(sources);
            Map<TopicPartition, Long> ends = reader.ends(sources);
            List<Committed> taken = numbers.stream()
                    .map(number -> recover(number, commits, starts, ends))
                    .toList();
            recall(taken, laneCheckpoints(taken, reader), reader);
            return taken.stream().map(Committed::partition).toList();
        }
    }

    private Map<Integer, String> topicsByTier() {
        Map<Integer, String> all = new TreeMap<>(topics.tiers());
        all.put(PartitionCursor.FRESH, clients.topics().submissions());
        return all;
    }

    private Committed recover(
            int number,
            Map<TopicPartition, OffsetAndMetadata> commits,
            Map<TopicPartition, Long> starts,
            Map<TopicPartition, Long> ends) {
        AssignedPartition partition = new AssignedPartition(number, sizes.recordsPerCheckpoint());
        long outcomesFrom = Long.MAX_VALUE;
        boolean hasLanes = true;
        for (Map.Entry<Integer, String> tier : topicsByTier().entrySet()) {
            TopicPartition source = new TopicPartition(tier.getValue(), number);
            long start = starts.getOrDefault(source, 0L);
            long end = ends.getOrDefault(source, 0L);
            Optional<OffsetAndMetadata> commit = Optional.ofNullable(commits.get(source))
                    .filter(one -> !Checkpoint.of(one).isOfAnother(source.topic(), topics));
            long offset = commit.map(OffsetAndMetadata::offset).orElse(0L);
            // A log that has become shorter is taken up at its end. The audit finds what has been written there since.
            partition.addCursor(source, tier.getKey(), Math.max(start, Math.min(end, offset)), end);
            if (commit.isPresent() || start < end) {
                Checkpoint checkpoint = commit.map(Checkpoint::of).orElse(new Checkpoint(0, null));
                outcomesFrom = Math.min(outcomesFrom, checkpoint.outcomesFrom());
                hasLanes &= checkpoint.hasLanes();
            }
        }
        return new Committed(partition, outcomesFrom, hasLanes && outcomesFrom < Long.MAX_VALUE);
    }

    /** By partition number, those that still speak of the logs as they are. */
    private Map<Integer, LaneCheckpoint> laneCheckpoints(List<Committed> taken, TopicReader reader) {
        String prefix = LaneCheckpoint.TYPE.kind().prefix();
        Map<String, AssignedPartition> sought = taken.stream()
                .filter(Committed::hasLanes)
                .map(Committed::partition)
                .collect(toMap(
                        partition -> prefix + LaneCheckpoint.key(channel, partition.number()), partition -> partition));
        Map<Integer, LaneCheckpoint> found = new HashMap<>();
        reader.lastOf(List.of(new TopicPartition(LaneCheckpoint.TYPE.topicIn(clients.topics()), 0)), sought.keySet())
                .forEach((key, record) -> {
                    AssignedPartition partition = requireNonNull(sought.get(key));
                    LaneCheckpoint.TYPE
                            .read(record.value())
                            .filter(checkpoint -> fits(checkpoint, partition, reader))
                            .ifPresent(checkpoint -> found.put(partition.number(), checkpoint));
                });
        return found;
    }

    /** A log that was created anew or has lost its end has other records at the checkpoint's offsets. */
    private boolean fits(LaneCheckpoint checkpoint, AssignedPartition partition, TopicReader reader) {
        if (!topicsByTier().values().containsAll(checkpoint.logs().keySet())) {
            return false;
        }
        Map<TopicPartition, Long> lastRead = new HashMap<>();
        for (Map.Entry<String, LaneCheckpoint.Log> entry : checkpoint.logs().entrySet()) {
            PartitionCursor cursor = partition.cursor(entry.getKey());
            LaneCheckpoint.Log log = entry.getValue();
            if (!Objects.equals(log.topicId(), topics.idOf(entry.getKey())) || log.head() > cursor.endAtTakeover()) {
                return false;
            }
            if (log.head() > cursor.head()) {
                lastRead.put(cursor.source(), log.head() - 1);
            }
        }
        return reader.firstOf(lastRead).stream().allMatch(record -> {
            LaneCheckpoint.Log log = requireNonNull(checkpoint.logs().get(record.topic()));
            // If the record is gone, compaction has removed it.
            return record.offset() >= log.head() || LaneCheckpoint.fingerprint(record) == log.lastRecord();
        });
    }

    /** Remembers the outcomes that earlier workers wrote, if a record that they make stale may still be read. */
    private void recall(List<Committed> taken, Map<Integer, LaneCheckpoint> checkpoints, TopicReader reader) {
        Map<TopicPartition, Long> from = new HashMap<>();
        Map<Integer, Memory> memories = new HashMap<>();
        for (Committed one : taken) {
            AssignedPartition partition = one.partition;
            Optional<LaneCheckpoint> lanes = Optional.ofNullable(checkpoints.get(partition.number()));
            lanes.ifPresent(checkpoint -> partition.resume(checkpoint, one.outcomesFrom));
            Memory memory = Memory.of(partition);
            lanes.ifPresent(checkpoint -> checkpoint.olderOutcomes().forEach(memory::offer));
            memories.put(partition.number(), memory);
            from.put(
                    outcomesOf(partition),
                    Math.max(
                            one.outcomesFrom,
                            lanes.map(LaneCheckpoint::outcomesFrom).orElse(0L)));
        }
        Map<TopicPartition, Long> ends = reader.read(
                from,
                record -> OUTCOME.read(record.value())
                        .filter(outcome -> outcome.destination().channel() == channel)
                        .ifPresent(outcome -> requireNonNull(memories.get(record.partition()))
                                .offer(NotedOutcome.of(outcome, record.offset()))));
        taken.forEach(one -> one.partition.outcomes().reach(ends.getOrDefault(outcomesOf(one.partition), 0L)));
    }

    /** Takes in those outcomes that a partition's new worker needs. */
    private record Memory(RecentOutcomes outcomes, Fronts fronts, Map<String, Long> ends) {

        static Memory of(AssignedPartition partition) {
            Map<String, Long> ends = partition.cursors().stream()
                    .collect(toMap(cursor -> cursor.source().topic(), PartitionCursor::endAtTakeover));
            // It is not known yet how far in time the logs have been read, so every outcome that may be repeated is
            // kept.
            Fronts fronts =
                    Fronts.of(partition.cursors(), cursor -> cursor.head() >= cursor.endAtTakeover(), Instant.MIN);
            return new Memory(partition.outcomes(), fronts, ends);
        }

        void offer(NotedOutcome outcome) {
            NotedOutcome trusted = outcome.within(ends);
            if (fronts.need(trusted)) {
                outcomes.note(trusted);
            }
        }
    }

    private TopicPartition outcomesOf(AssignedPartition partition) {
        return new TopicPartition(clients.topics().outcomes(), partition.number());
    }
}
