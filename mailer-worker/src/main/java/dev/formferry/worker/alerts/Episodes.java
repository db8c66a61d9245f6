package dev.formferry.worker.alerts;

import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.Patience;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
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

    Episodes(KafkaClients clients) {
        this.topics = clients.cluster().topics();
        this.reader = new TopicReader(clients);
        this.writer = new RecordWriter(clients, Patience.OPERATOR);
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
                .map(kind -> Episode.TYPE.putOrRemove(kind, Optional.ofNullable(current.get(kind))))
                .toList());
        unwritten.clear();
    }

    void read() {
        reader.catchUp(topics.workers(), positions, record -> {
            if (record.key() != null && record.key().startsWith(PREFIX)) {
                current.compute(
                        record.key().substring(PREFIX.length()),
                        (kind, earlier) -> Episode.TYPE.read(record.value()).orElse(null));
            }
        });
    }

    @Override
    public void close() {
        reader.close();
        writer.close();
    }
}
