package dev.formferry.launcher.broker;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.metadata.PartitionRecord;
import org.apache.kafka.common.metadata.RegisterBrokerRecord;
import org.apache.kafka.common.metadata.RemoveTopicRecord;
import org.apache.kafka.common.metadata.TopicRecord;
import org.apache.kafka.common.protocol.ApiMessage;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.metadata.MetadataRecordSerde;
import org.jspecify.annotations.Nullable;

/** What the broker will know of its topics once it has read its metadata log, as far as that log can be read. */
final class MetadataLog {
    static final String FOLDER = "__cluster_metadata-0";

    private final int node;
    private final Map<String, Uuid> topics = new HashMap<>();
    private final Set<Map.Entry<Uuid, Integer>> partitions = new HashSet<>();
    private final Set<Uuid> removed = new HashSet<>();

    /** Snapshots that cannot be read, and that the log makes up for. */
    final List<Path> damagedSnapshots = new ArrayList<>();

    /** The file at which the reading ended. */
    Path lastRead;

    private @Nullable Uuid directory;

    private MetadataLog(Path folder, int node) {
        this.lastRead = folder;
        this.node = node;
    }

    /** @throws Damage if a snapshot is needed and cannot be read */
    static MetadataLog read(Path folder, int node) throws IOException {
        MetadataLog log = new MetadataLog(folder, node);
        Optional<Segment> snapshot = Optional.empty();
        for (Path file : Folders.list(folder, "\\d{20}-\\d{10}\\.checkpoint")) {
            if (isWholeSnapshot(new Segment(file))) {
                snapshot = Optional.of(new Segment(file));
            } else {
                log.damagedSnapshots.add(file);
            }
        }
        // A snapshot is named after the offset at which it ends.
        long from = snapshot.map(Segment::firstOffset).orElse(0L);
        List<Segment> segments = Segment.in(folder);
        if (!segments.isEmpty() && segments.get(0).firstOffset() > from) {
            throw new Damage(
                    log.damagedSnapshots.stream()
                            .reduce((older, newer) -> newer)
                            .orElse(folder),
                    "the start of the metadata log cannot be read");
        }
        if (snapshot.isPresent()) {
            snapshot.get().read(0, log::apply);
        }
        for (Segment segment : segments) {
            log.lastRead = segment.file();
            long end = segment.read(0, batch -> {
                if (batch.lastOffset() >= from) {
                    log.apply(batch);
                }
            });
            // Kafka drops all that follows the first damage.
            if (end < segment.size()) {
                break;
            }
        }
        return log;
    }

    /** A snapshot begins with a control batch, and ends with another. */
    private static boolean isWholeSnapshot(Segment snapshot) throws IOException {
        List<Boolean> control = new ArrayList<>();
        return snapshot.read(0, batch -> control.add(batch.isControlBatch())) == snapshot.size()
                && control.size() > 1
                && control.get(control.size() - 1);
    }

    private void apply(RecordBatch batch) {
        if (!batch.isControlBatch()) {
            batch.forEach(record -> apply(MetadataRecordSerde.INSTANCE
                    .read(new ByteBufferAccessor(record.value()), record.valueSize())
                    .message()));
        }
    }

    private void apply(ApiMessage message) {
        if (message instanceof TopicRecord topic) {
            topics.put(topic.name(), topic.topicId());
        } else if (message instanceof PartitionRecord partition) {
            partitions.add(Map.entry(partition.topicId(), partition.partitionId()));
        } else if (message instanceof RemoveTopicRecord removal) {
            removed.add(removal.topicId());
        } else if (message instanceof RegisterBrokerRecord broker
                && broker.brokerId() == node
                && !broker.logDirs().isEmpty()) {
            directory = broker.logDirs().get(0);
        }
    }

    /** The id of the topic that has this partition. */
    Optional<Uuid> idOf(String topic, int partition) {
        return Optional.ofNullable(topics.get(topic)).filter(id -> partitions.contains(Map.entry(id, partition)));
    }

    boolean wasRemoved(Uuid topic) {
        return removed.contains(topic);
    }

    /** The id under which the broker last registered its folder. */
    Optional<Uuid> directory() {
        return Optional.ofNullable(directory);
    }
}
