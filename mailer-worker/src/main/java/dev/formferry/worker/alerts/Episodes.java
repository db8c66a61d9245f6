package dev.formferry.worker.alerts;

import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.Patience;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Tables;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The episodes as they are in Kafka. While Kafka is away they go on in memory, and are written when it is back. */
final class Episodes implements AutoCloseable {
    private final Tables tables;
    private final RecordWriter writer;
    private final Map<String, Optional<Episode>> own = new HashMap<>();
    private boolean changed;

    Episodes(KafkaClients clients) {
        this.tables = clients.tables();
        this.writer = new RecordWriter(clients, Patience.OPERATOR);
    }

    Map<String, Episode> all() {
        Map<String, Episode> all = new TreeMap<>(tables.of(Episode.TYPE).all());
        own.forEach((kind, episode) -> all.compute(kind, (same, stored) -> episode.orElse(null)));
        return all;
    }

    void put(String kind, @Nullable Episode episode) {
        if (!Objects.equals(episode, all().get(kind))) {
            own.put(kind, Optional.ofNullable(episode));
            changed = true;
        }
    }

    void write() {
        if (changed) {
            writer.write(own.entrySet().stream()
                    .map(one -> Episode.TYPE.putOrRemove(one.getKey(), one.getValue()))
                    .toList());
            changed = false;
        }
        // They are kept until the table has them, but written only once: another worker may lead by then.
        if (!own.isEmpty()) {
            catchUp();
            own.clear();
        }
    }

    void catchUp() {
        tables.of(Episode.TYPE).current();
    }

    @Override
    public void close() {
        writer.close();
    }
}
