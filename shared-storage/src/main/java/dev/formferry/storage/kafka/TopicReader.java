package dev.formferry.storage.kafka;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.time.Stopwatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads topics like files: from a position to the end that they have now. It joins no group. To have a topic as a map, use a {@link Table}. */
public final class TopicReader implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final long FIRST_STEP_BACK = 200;

    private final KafkaClients clients;
    private final Cluster cluster;
    private @Nullable Consumer<String, byte[]> consumer;

    /** The reader connects on first use. */
    public TopicReader(KafkaClients clients) {
        this.clients = clients;
        this.cluster = clients.cluster();
    }

    private Consumer<String, byte[]> consumer() {
        if (consumer == null) {
            // A fetch that waits at the end of one topic would hold up the next read on the same connection.
            // And a larger fetch would outgrow the young generation of a small heap, often for one record of each
            // partition.
            consumer = clients.consumer(Map.of("fetch.max.wait.ms", 10, "fetch.max.bytes", 524_288));
        }
        return consumer;
    }

    /** Returns an empty list for a topic that does not exist. */
    public List<TopicPartition> partitions(String topic) {
        return cluster.call(() -> consumer().partitionsFor(topic)).stream()
                .map(info -> new TopicPartition(topic, info.partition()))
                .toList();
    }

    public Map<TopicPartition, Long> starts(Collection<TopicPartition> partitions) {
        return cluster.call(() -> consumer().beginningOffsets(partitions));
    }

    public Map<TopicPartition, Long> ends(Collection<TopicPartition> partitions) {
        return cluster.call(() -> consumer().endOffsets(partitions));
    }

    /** Whether anything has ever been written to the topic. */
    public boolean hasRecords(String topic) {
        return ends(partitions(topic)).values().stream().anyMatch(end -> end > 0);
    }

    /** Reads what a topic has gained since {@code positions}, and moves them on. */
    public void catchUp(String topic, Map<TopicPartition, Long> positions, Visitor visitor) {
        partitions(topic).forEach(partition -> positions.putIfAbsent(partition, 0L));
        positions.putAll(read(positions, visitor));
    }

    /** Returns where each partition ended. */
    public Map<TopicPartition, Long> read(Map<TopicPartition, Long> from, Visitor visitor) {
        Map<TopicPartition, Long> ends = ends(from.keySet());
        read(from, ends, visitor);
        return ends;
    }

    /** Reads from {@code from} to just before {@code until}. No offset in {@code until} may lie past its partition's end. */
    public void read(Map<TopicPartition, Long> from, Map<TopicPartition, Long> until, Visitor visitor) {
        drain(from, new HashMap<>(until), visitor);
    }

    /** Visits the last few records of each partition of a topic. */
    public void tail(String topic, int records, Visitor visitor) {
        Map<TopicPartition, Long> ends = ends(partitions(topic));
        Map<TopicPartition, Long> from = new HashMap<>(ends);
        from.replaceAll((partition, end) -> Math.max(0, end - records));
        read(from, ends, visitor);
    }

    /**
     * The last record of each of these keys, tombstones included. It reads back from the end in growing steps, so a recent
     * key costs little and one that is not there costs the whole topic.
     */
    public Map<String, ConsumerRecord<String, byte[]>> lastOf(Collection<TopicPartition> partitions, Set<String> keys) {
        return lastOf(partitions, keys, record -> record);
    }

    /** @param keep gives what is to be held in memory of each record */
    public <V> Map<String, V> lastOf(
            Collection<TopicPartition> partitions, Set<String> keys, Function<ConsumerRecord<String, byte[]>, V> keep) {
        Map<String, V> found = new HashMap<>();
        Map<String, V> inThisStep = new HashMap<>();
        readBack(
                partitions.stream().collect(toMap(partition -> partition, partition -> 0L)),
                keys.size(),
                record -> {
                    if (record.key() != null && keys.contains(record.key()) && !found.containsKey(record.key())) {
                        inThisStep.put(record.key(), keep.apply(record));
                    }
                },
                () -> {
                    found.putAll(inThisStep);
                    inThisStep.clear();
                    return found.size() == keys.size();
                });
        return found;
    }

    /**
     * Reads back from the end to these offsets, in steps that double. Within a step the records come oldest first.
     *
     * @param sought how many records are looked for, which sizes the first step
     * @param enough is asked before the first step and after each step. The reading ends when it returns true
     */
    public void readBack(Map<TopicPartition, Long> floors, int sought, Visitor visitor, BooleanSupplier enough) {
        if (enough.getAsBoolean()) {
            return;
        }
        Map<TopicPartition, Long> until = new HashMap<>(ends(floors.keySet()));
        long step = FIRST_STEP_BACK + sought;
        do {
            Map<TopicPartition, Long> from = new HashMap<>();
            for (Map.Entry<TopicPartition, Long> end : until.entrySet()) {
                from.put(end.getKey(), Math.max(floors.getOrDefault(end.getKey(), 0L), end.getValue() - step));
            }
            read(from, until, visitor);
            until = from;
            step *= 2;
        } while (!enough.getAsBoolean() && !until.equals(floors));
    }

    /** The first record of each partition at or after these offsets. */
    public List<ConsumerRecord<String, byte[]>> firstOf(Map<TopicPartition, Long> from) {
        Map<TopicPartition, Long> open = new HashMap<>(ends(from.keySet()));
        List<ConsumerRecord<String, byte[]>> found = new ArrayList<>();
        drain(from, open, record -> {
            TopicPartition partition = new TopicPartition(record.topic(), record.partition());
            if (open.getOrDefault(partition, 0L) > 0) {
                found.add(record);
                open.put(partition, 0L);
            }
        });
        return found;
    }

    /** @param open the offset at which to stop, for each partition that is not done */
    private void drain(Map<TopicPartition, Long> from, Map<TopicPartition, Long> open, Visitor visitor) {
        open.entrySet().removeIf(end -> from.getOrDefault(end.getKey(), 0L) >= end.getValue());
        consumer().assign(open.keySet());
        consumer().resume(open.keySet());
        open.keySet().forEach(partition -> consumer().seek(partition, from.getOrDefault(partition, 0L)));
        Stopwatch sinceProgress = clients.time().stopwatch();
        while (!open.isEmpty()) {
            ConsumerRecords<String, byte[]> records =
                    cluster.call(() -> consumer().poll(Duration.ofMillis(100)));
            for (TopicPartition partition : records.partitions()) {
                long end = open.getOrDefault(partition, 0L);
                records.records(partition).stream()
                        .filter(record -> record.offset() < end)
                        .forEach(visitor::visit);
                sinceProgress.restart();
            }
            open.entrySet().removeIf(end -> pauseIfPast(end.getKey(), end.getValue()));
            if (sinceProgress.hasRun(PATIENCE)) {
                throw cluster.silence();
            }
        }
        consumer().assign(List.of());
    }

    private boolean pauseIfPast(TopicPartition partition, long end) {
        boolean past = cluster.call(() -> consumer().position(partition)) >= end;
        if (past) {
            consumer().pause(List.of(partition));
        }
        return past;
    }

    @Override
    public void close() {
        Optional.ofNullable(consumer).ifPresent(open -> open.close(CloseOptions.timeout(Duration.ZERO)));
    }

    @FunctionalInterface
    public interface Visitor {
        void visit(ConsumerRecord<String, byte[]> record);
    }
}
