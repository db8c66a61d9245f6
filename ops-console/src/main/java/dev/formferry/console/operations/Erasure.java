package dev.formferry.console.operations;

import static java.util.stream.Collectors.toSet;

import dev.formferry.console.dead.DeadLetters;
import dev.formferry.console.dead.Writer;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.StoredFile;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Erases submissions. Their own tombstones come last, so an erasure that was cut short can be seen and repeated. */
record Erasure(Platform platform, DeadLetters deadLetters, Submissions submissions) {
    private static final Logger log = LoggerFactory.getLogger(Erasure.class);

    void erase(List<Indexed> rows) {
        Topics topics = platform.cluster().topics();
        Set<String> ids = rows.stream().map(Indexed::id).collect(toSet());
        try (Writer writer = new Writer(platform.cluster())) {
            writer.write(rows.stream()
                    .filter(row -> !row.standing().finished())
                    .map(row -> cancellation(row, topics))
                    .toList());
            writer.write(rows.stream()
                    .flatMap(
                            row -> submissions.deliveries(row).stream().map(delivery -> blanked(row, delivery, topics)))
                    .toList());
            writer.write(deadLetters.find(letter -> ids.contains(letter.id())).stream()
                    .map(letter -> Writer.tombstone(topics.dead(), letter.partition(), letter.key()))
                    .toList());
            writer.write(rows.stream()
                    .flatMap(row -> row.submission().claims().stream())
                    .map(claim -> Writer.tombstone(topics.claims(), 0, claim))
                    .toList());
            rows.forEach(row -> row.submission().files().forEach(this::delete));
            writer.write(rows.stream()
                    .map(row -> Writer.tombstone(topics.submissions(), row.partition(), row.id()))
                    .toList());
        }
        rows.forEach(row ->
                log.info("{} ({}) was erased.", row.id(), row.submission().form()));
    }

    private ProducerRecord<String, byte[]> cancellation(Indexed row, Topics topics) {
        Outcome erased = Outcome.queued(
                        row.id(),
                        row.submission().form(),
                        Destination.OWNER,
                        platform.clock().instant())
                .erased(platform.clock().instant());
        return new ProducerRecord<>(
                topics.cancelled(), 0, row.id(), Envelope.of(erased).toBytes());
    }

    /** Replaced and not removed: until Kafka has dropped the submission, a worker that lost its offsets would send it. */
    private ProducerRecord<String, byte[]> blanked(Indexed row, Outcome delivery, Topics topics) {
        return new ProducerRecord<>(
                topics.outcomes(),
                row.partition(),
                delivery.key(),
                Envelope.of(delivery.erased(platform.clock().instant())).toBytes());
    }

    private void delete(StoredFile file) {
        try {
            platform.files().delete(file.key());
        } catch (IOException failure) {
            throw new Problem(
                    "Cannot delete " + platform.files().locate(file.key()) + ": " + Problem.reason(failure)
                            + ". Erase it again when that is mended.",
                    failure);
        }
    }
}
