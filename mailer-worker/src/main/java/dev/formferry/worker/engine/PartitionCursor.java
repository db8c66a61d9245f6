package dev.formferry.worker.engine;

import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.records.Heading;
import dev.formferry.storage.records.Lane;
import dev.formferry.storage.records.LaneCheckpoint;
import dev.formferry.storage.records.Stretch;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One partition of one topic. Its head reads on, whatever the backlog. A record behind the head is finished, is a job in
 * memory, or lies unread in its lane's stretch. The committed offset moves only past finished records.
 */
final class PartitionCursor {

    /** In place of a retry tier, for {@code submissions}. */
    static final int FRESH = -1;

    private final AssignedPartition partition;
    private final TopicPartition source;
    private final int tier;
    private final long endAtTakeover;
    private final Deque<ConsumerRecord<String, byte[]>> buffered = new ArrayDeque<>();

    /** The only part that the senders' threads touch. */
    private final Set<Job> started = Collections.newSetFromMap(new IdentityHashMap<>());

    private final Map<Lane, Stretch> unread = new HashMap<>();
    private @Nullable Instant firstScheduledAt;
    private long head;
    private long lastRecord;
    private long lastWritten;
    private boolean paused;

    PartitionCursor(AssignedPartition partition, TopicPartition source, int tier, long start, long end) {
        this.partition = partition;
        this.source = source;
        this.tier = tier;
        this.head = start;
        this.endAtTakeover = end;
    }

    /** Moves on to where the checkpoint has the lanes, as far as that is further than the start. */
    void resume(LaneCheckpoint.Log log) {
        log.unfinished()
                .forEach(stretch ->
                        stretch.from(head, 0, stretch.written()).ifPresent(left -> unread.put(left.lane(), left)));
        if (log.head() >= head) {
            head = log.head();
            lastRecord = log.lastRecord();
        }
    }

    LaneCheckpoint.Log checkpoint(ChannelTopics topics) {
        return new LaneCheckpoint.Log(topics.idOf(source.topic()), head, lastRecord, List.copyOf(unfinished()));
    }

    AssignedPartition partition() {
        return partition;
    }

    TopicPartition source() {
        return source;
    }

    int tier() {
        return tier;
    }

    boolean isFresh() {
        return tier == FRESH;
    }

    /** The offset of the first record that has not been looked at. */
    long head() {
        return head;
    }

    /** When the record before the head was written. */
    Instant lastWritten() {
        return Instant.ofEpochMilli(lastWritten);
    }

    long endAtTakeover() {
        return endAtTakeover;
    }

    /** Whether the head has passed all that was due when this worker took the partition. */
    boolean hasSeenTheBacklog() {
        return head >= endAtTakeover || hasBuffered();
    }

    void buffer(List<ConsumerRecord<String, byte[]>> records) {
        buffered.addAll(records);
    }

    boolean hasBuffered() {
        return !buffered.isEmpty();
    }

    /** A topic is not read while a record waits to fall due, which bounds memory whatever the number of retries. */
    void pauseWhileBuffered(Consumer<String, byte[]> reader) {
        if (paused == hasBuffered()) {
            return;
        }
        paused = hasBuffered();
        if (paused) {
            reader.pause(List.of(source));
        } else {
            reader.resume(List.of(source));
        }
    }

    /** When the next record was scheduled, by the clock of the worker that wrote it. The records behind it came later. */
    Instant firstScheduledAt() {
        if (firstScheduledAt == null) {
            ConsumerRecord<String, byte[]> first = buffered.element();
            firstScheduledAt = Optional.ofNullable(first.value())
                    .flatMap(Heading::of)
                    .map(Heading::scheduledAt)
                    .orElse(Instant.ofEpochMilli(first.timestamp()));
        }
        return firstScheduledAt;
    }

    /** Moves the head past the next record. The caller starts its jobs or leaves them unread. */
    ConsumerRecord<String, byte[]> take() {
        ConsumerRecord<String, byte[]> record = buffered.remove();
        firstScheduledAt = null;
        head = record.offset() + 1;
        lastRecord = LaneCheckpoint.fingerprint(record);
        lastWritten = record.timestamp();
        return record;
    }

    synchronized void start(Job job) {
        started.add(job);
    }

    synchronized void finish(Job job) {
        started.remove(job);
    }

    Collection<Stretch> unread() {
        return unread.values();
    }

    Optional<Stretch> unreadIn(Lane lane) {
        return Optional.ofNullable(unread.get(lane));
    }

    /** Returns by how much the count of the lane's unread records has changed. */
    int setUnread(Lane lane, Optional<Stretch> stretch) {
        Stretch before = stretch.isPresent() ? unread.put(lane, stretch.get()) : unread.remove(lane);
        return stretch.map(Stretch::count).orElse(0) - (before == null ? 0 : before.count());
    }

    /** For each lane that has any, the records behind the head that are not finished. */
    synchronized Collection<Stretch> unfinished() {
        Map<Lane, Stretch> all = new HashMap<>(unread);
        started.forEach(job -> all.merge(job.lane(), job.place(), Stretch::plus));
        return all.values();
    }

    /** The offset that may be committed, with its checkpoint. */
    OffsetAndMetadata commit(long outcomesFrom, boolean hasLanes, ChannelTopics topics) {
        long first = head;
        Map<String, Integer> byForm = new HashMap<>();
        for (Stretch stretch : unfinished()) {
            first = Math.min(first, stretch.first());
            // A submission's record is in each of its form's lanes, and a retry's record is in one.
            byForm.merge(stretch.lane().formKey(), stretch.count(), isFresh() ? Math::max : Integer::sum);
        }
        long finished = head
                - first
                - byForm.values().stream().mapToLong(count -> count).sum();
        return new Checkpoint(outcomesFrom, topics.idOf(source.topic()), Math.max(0, finished), hasLanes).at(first);
    }
}
