package dev.formferry.model.deadletters;

import static dev.formferry.model.stored.RecordTypes.DEAD_LETTER;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.stored.StoredDelivery;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.kafka.common.TopicPartition;

/** The dead letters as they are now. Each question first reads what the topic has gained. */
public final class DeadLetters implements AutoCloseable {
    private final KafkaClients clients;
    private final Cluster cluster;
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private final Map<String, DeadLetter> letters = new HashMap<>();
    private final TopicReader reader;

    public DeadLetters(KafkaClients clients) {
        this.clients = clients;
        this.cluster = clients.cluster();
        this.reader = new TopicReader(clients);
    }

    /** Newest first. */
    public synchronized List<DeadLetter> find(Predicate<DeadLetter> which) {
        catchUp();
        return letters.values().stream()
                .filter(which)
                .sorted(Comparator.comparing(DeadLetter::diedAt).reversed().thenComparing(DeadLetter::key))
                .toList();
    }

    public synchronized int count() {
        catchUp();
        return letters.size();
    }

    synchronized Set<String> stillDead(Collection<String> keys) {
        catchUp();
        return keys.stream().filter(letters::containsKey).collect(toSet());
    }

    /** Reads the whole of each of these letters, one at a time. */
    public void open(List<DeadLetter> chosen, BiConsumer<DeadLetter, StoredDelivery> visitor) {
        Map<String, DeadLetter> wanted = chosen.stream().collect(toMap(DeadLetter::key, letter -> letter));
        Map<TopicPartition, Long> from = chosen.stream()
                .collect(toMap(
                        letter -> new TopicPartition(cluster.topics().dead(), letter.partition()),
                        DeadLetter::offset,
                        Math::min));
        try (TopicReader own = new TopicReader(clients)) {
            own.read(from, record -> {
                if (wanted.containsKey(record.key())) {
                    DEAD_LETTER
                            .read(record.value())
                            .ifPresent(stored -> visitor.accept(requireNonNull(wanted.remove(record.key())), stored));
                }
            });
        }
    }

    private void catchUp() {

        reader.catchUp(cluster.topics().dead(), positions, record -> {
            if (record.value() == null) {
                letters.remove(record.key());
            } else if (record.key() != null) {
                Envelope.tryRead(record.value())
                        .map(Envelope::outcome)
                        .ifPresent(outcome -> letters.put(record.key(), DeadLetter.of(record, outcome)));
            }
        });
    }

    @Override
    public synchronized void close() {
        reader.close();
    }
}
