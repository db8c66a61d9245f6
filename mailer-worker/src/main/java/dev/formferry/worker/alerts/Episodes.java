package dev.formferry.worker.alerts;

import dev.formferry.model.Problem;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.troubles.PastTrouble;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The episodes as they are in Kafka. While Kafka is away they go on in memory, and are written when it is back. */
final class Episodes implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Episodes.class);
    private static final RecordType<TrialWrite> TRIAL = RecordKind.TRIAL_WRITE.memo(TrialWrite.class);

    private final Tables tables;
    private final RecordWriter writer;
    private final Map<String, Optional<Episode>> own = new HashMap<>();
    private boolean changed;

    record TrialWrite(Instant at) {}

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

    /** Drops the unwritten episodes that have had no message. Written, they would replace those of the process in charge. */
    void forgetUntold() {
        own.values().removeIf(episode -> episode.isPresent() && episode.get().number() == 0);
    }

    /** A Kafka that has too few replicas, or a full disk, answers every question. Only a write shows that it stores nothing. */
    boolean canBeWritten(Instant now) {
        try {
            writer.write(TRIAL.put(RecordType.ONLY, new TrialWrite(now)));
            return true;
        } catch (Problem refused) {
            log.debug("Kafka refuses a write.", refused);
            return false;
        }
    }

    /** Writes the changed episodes. If Kafka refuses them, they are kept for the next call. */
    void write() {
        try {
            if (changed) {
                writer.write(own.entrySet().stream()
                        .map(one -> Episode.TYPE.putOrRemove(one.getKey(), one.getValue()))
                        .toList());
                changed = false;
            }
            // The episodes stay in memory until the table has them. They are written only once, since another worker
            // may be leading by the next call.
            if (!own.isEmpty()) {
                catchUp();
                own.clear();
            }
        } catch (Problem refused) {
            log.debug("The state of the alerts could not be written to Kafka, and will be written later.", refused);
        }
    }

    /** The troubles that have ended and are still to be told. */
    List<PastTrouble> past() {
        return tables.of(PastTrouble.TYPE).current().values().toList();
    }

    void remove(PastTrouble told) {
        writer.write(told.remove());
    }

    void catchUp() {
        tables.of(Episode.TYPE).current();
    }

    @Override
    public void close() {
        writer.close();
    }
}
