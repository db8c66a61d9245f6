package dev.formferry.worker.alerts;

import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.status.Reports;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The episodes as they are in Kafka. While Kafka is away they go on in memory, and are written when it is back. */
final class Episodes implements AutoCloseable {
    private static final String PREFIX = "alert/";

    private final Topics topics;
    private final TopicReader reader;
    private final RecordWriter writer;
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private final Map<String, Episode> current = new TreeMap<>();
    private final Set<String> unwritten = new HashSet<>();

    Episodes(Cluster cluster) {
        this.topics = cluster.topics();
        this.reader = new TopicReader(cluster);
        this.writer = new RecordWriter(cluster);
    }

    Map<String, Episode> all() {
        return new TreeMap<>(current);
    }

    void put(String kind, @Nullable Episode episode) {
        if (!Objects.equals(episode, current.get(kind))) {
            current.compute(kind, (same, earlier) -> episode);
            unwritten.add(kind);
        }
    }

    void write() {
        writer.write(unwritten.stream()
                .map(kind -> Reports.memo(
                        topics,
                        PREFIX + kind,
                        Optional.ofNullable(current.get(kind))
                                .map(Episode::toMemo)
                                .orElse(null)))
                .toList());
        unwritten.clear();
    }

    void read() {
        reader.catchUp(topics.workers(), positions, record -> {
            if (record.key() != null && record.key().startsWith(PREFIX)) {
                current.compute(
                        record.key().substring(PREFIX.length()),
                        (kind, earlier) ->
                                Envelope.memoIn(record.value()).map(Episode::of).orElse(null));
            }
        });
    }

    @Override
    public void close() {
        reader.close();
        writer.close();
    }
}
