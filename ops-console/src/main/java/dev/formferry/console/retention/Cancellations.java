package dev.formferry.console.retention;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;

import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.Channel;
import dev.formferry.operations.audit.Lines;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Removes the cancellations that can no longer stop anything, since every worker keeps them all in memory. */
@Component
final class Cancellations {

    /** Longer than Kafka takes to drop an erased submission, and than any two clocks differ. */
    private static final Duration KEPT = Duration.ofDays(7);

    private final KafkaClients clients;
    private final Submissions submissions;
    private final RecordWriter writer;

    Cancellations(KafkaClients clients, Submissions submissions, RecordWriter writer) {
        this.clients = clients;
        this.submissions = submissions;
        this.writer = writer;
    }

    /** A cancellation stays while a record from its time waits in any line, since that record may be the erased submission's. */
    void prune(Instant now) {
        Map<String, Instant> old = clients.tables().of(Cancellation.UP_TO).all();
        old.values().removeIf(upTo -> upTo.plus(KEPT).isAfter(now));
        if (old.isEmpty()) {
            return;
        }
        oldestInLine()
                .ifPresent(
                        oldest -> old.values().removeIf(upTo -> upTo.plus(KEPT).isAfter(oldest)));
        submissions.findAll(old.keySet()).stream()
                .filter(row -> Cancellation.covers(
                        clients.tables().of(Cancellation.UP_TO).get(row.id()),
                        row.submission().receivedAt()))
                .forEach(unfinished -> old.remove(unfinished.id()));
        writer.write(old.keySet().stream().map(CANCELLATION::remove).toList());
    }

    private Optional<Instant> oldestInLine() {
        try (TopicReader reader = new TopicReader(clients)) {
            return Stream.of(Channel.values())
                    .flatMap(channel ->
                            reader.firstOf(Lines.of(channel, clients, reader).fronts()).stream())
                    .map(record -> Instant.ofEpochMilli(record.timestamp()))
                    .min(Comparator.naturalOrder());
        }
    }
}
