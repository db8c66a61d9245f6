package dev.formferry.console.operations;

import static dev.formferry.model.stored.RecordTypes.CANCELLATION;
import static dev.formferry.model.stored.RecordTypes.CLAIM;
import static dev.formferry.model.stored.RecordTypes.CORRECTION;
import static dev.formferry.model.stored.RecordTypes.OUTCOME;
import static dev.formferry.model.stored.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.SpamMark;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.deadletters.DeadLetter;
import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.files.FileStore;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.kafka.Write;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.stored.Cancellation;
import dev.formferry.model.stored.RecordTypes;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Removes every trace of submissions. Their own tombstones come last, so an erasure that was cut short can be seen and repeated. */
@Component
record Erasure(
        FileStore files,
        Clock clock,
        Tables tables,
        DeadLetters deadLetters,
        Submissions submissions,
        RecordWriter writer) {
    private static final Logger log = LoggerFactory.getLogger(Erasure.class);

    void erase(List<Indexed> rows) {
        List<Submissions.Traces> all = submissions.traces(rows);
        Set<String> ids = rows.stream().map(Indexed::id).collect(toSet());
        List<DeliveryReport> reports =
                all.stream().flatMap(one -> one.reports().stream()).toList();
        Set<String> bounced = reports.stream()
                .filter(report -> report.kind() == DeliveryReport.Kind.BOUNCE)
                .map(report -> report.mail().id())
                .collect(toSet());
        writer.write(rows.stream()
                .filter(row -> !row.overall().finished() || bounced.contains(row.id()))
                .map(this::cancellation)
                .toList());
        writer.write(all.stream()
                .flatMap(one -> one.deliveries().stream()
                        .flatMap(delivery -> one.partitions().stream().map(partition -> blanked(partition, delivery))))
                .toList());
        writer.write(deadLetters.find(letter -> ids.contains(letter.id())).stream()
                .map(DeadLetter::removal)
                .toList());
        remove(CLAIM, rows.stream().flatMap(row -> row.submission().claims().stream()));
        eraseReports(reports);
        remove(
                SpamMark.TYPE,
                all.stream()
                        .filter(Submissions.Traces::marked)
                        .map(one -> one.row().id()));
        remove(CORRECTION, rows.stream().filter(row -> !row.changes().isEmpty()).map(Indexed::id));
        rows.forEach(row -> row.submission().files().forEach(this::delete));
        writer.write(all.stream()
                .flatMap(one -> one.partitions().stream()
                        .map(partition -> SUBMISSION.remove(partition, one.row().id())))
                .toList());
        rows.forEach(row ->
                log.info("{} ({}) was erased.", row.id(), row.submission().form()));
    }

    /** Returns how many tombstones were written. */
    int remove(RecordType<?> type, Stream<String> keys) {
        return writer.write(keys.map(type::remove).toList()).size();
    }

    /** A mail that was on the wire during an erasure, or bounced then, may have died just after it, and left its submission in a letter. */
    void eraseLateDeadLetters() {
        if (deadLetters.count() == 0) {
            return;
        }
        Table<Instant> cancelled = tables.of(Cancellation.UP_TO).current();
        List<DeadLetter> late =
                deadLetters.find(letter -> cancelled.get(letter.id()).isPresent()
                        && submissions.find(letter.id()).isEmpty());
        if (late.isEmpty()) {
            return;
        }

        deadLetters.open(
                late,
                (letter, stored) ->
                        writer.write(List.of(blanked(letter.partition(), stored.soFar()), letter.removal())));
    }

    /** They quote addresses, and may come long after an erasure. */
    void eraseStrayReports() {
        eraseReports(submissions.strayReports(clock.instant().minus(Duration.ofDays(1))));
    }

    private void eraseReports(List<DeliveryReport> reports) {
        writer.write(reports.stream()
                .flatMap(report -> RecordTypes.placesOf(report).map(place -> place.remove(report.key())))
                .toList());
    }

    private Write cancellation(Indexed row) {
        // Workers cancel what was received up to this time, which is by ingest's clock and not by ours.
        Instant upTo = Collections.max(List.of(clock.instant(), row.submission().receivedAt()));
        return CANCELLATION.put(
                row.id(), new Cancellation(row.id(), row.submission().form(), upTo));
    }

    /** Replaced and not removed: until Kafka has dropped the submission, a worker that lost its offsets would send it. */
    private Write blanked(int partition, Outcome delivery) {
        return OUTCOME.put(partition, delivery.key(), delivery.erased(clock.instant()));
    }

    private void delete(StoredFile file) {
        try {
            files.delete(file.key());
        } catch (IOException failure) {
            throw new Problem(
                    "Cannot delete " + files.locate(file.key()) + ": " + Problem.reason(failure)
                            + ". Erase it again when that is mended.",
                    failure);
        }
    }
}
