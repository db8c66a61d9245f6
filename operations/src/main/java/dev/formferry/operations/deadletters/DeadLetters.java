package dev.formferry.operations.deadletters;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordView;
import dev.formferry.storage.records.StoredDelivery;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.kafka.common.TopicPartition;

/** The dead letters as they are now. Each query first catches up with the topic. */
public final class DeadLetters {
    private static final RecordView<DeadLetter> LETTERS =
            DEAD_LETTER.view((record, stored) -> DeadLetter.of(record, stored.soFar()));

    private final KafkaClients clients;

    public DeadLetters(KafkaClients clients) {
        this.clients = clients;
    }

    /** Newest first. */
    public List<DeadLetter> find(Predicate<DeadLetter> which) {
        return letters()
                .values()
                .filter(which)
                .sorted(Comparator.comparing(DeadLetter::diedAt).reversed().thenComparing(DeadLetter::key))
                .toList();
    }

    public int count() {
        return letters().size();
    }

    Set<String> stillDead(Collection<String> keys) {
        Table<DeadLetter> letters = letters();
        return keys.stream().filter(key -> letters.get(key).isPresent()).collect(toSet());
    }

    /** Reads the whole of each of these letters, one at a time. */
    public void open(List<DeadLetter> chosen, BiConsumer<DeadLetter, StoredDelivery> visitor) {
        Map<String, DeadLetter> wanted = chosen.stream().collect(toMap(DeadLetter::key, letter -> letter));
        String topic = clients.topics().dead();
        Map<TopicPartition, Long> from = chosen.stream()
                .collect(toMap(letter -> new TopicPartition(topic, letter.partition()), DeadLetter::offset, Math::min));
        try (TopicReader reader = new TopicReader(clients)) {
            reader.read(from, record -> {
                if (wanted.containsKey(record.key())) {
                    DEAD_LETTER
                            .read(record.value())
                            .ifPresent(stored -> visitor.accept(requireNonNull(wanted.remove(record.key())), stored));
                }
            });
        }
    }

    private Table<DeadLetter> letters() {
        return clients.tables().of(LETTERS).current();
    }
}
