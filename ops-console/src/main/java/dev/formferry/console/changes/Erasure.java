package dev.formferry.console.changes;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static dev.formferry.storage.records.RecordTypes.CORRECTION;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.deadletters.DeadLetter;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.notes.Done;
import dev.formferry.storage.notes.Note;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.spam.SpamMark;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Removes every trace of submissions. The cancellation comes first and the submission's own tombstone last, so an erasure that was cut
 * short, or that another console's change has overtaken, can be seen and repeated.
 */
@Component
public final class Erasure {
    private static final Logger log = LoggerFactory.getLogger(Erasure.class);

    /** A store that is down fails slowly, and must not hold up the submissions that have no files. */
    private static final Duration PATIENCE_WITH_FAILURES = Duration.ofSeconds(10);

    private final FileStore files;
    private final TimeSource clock;
    private final Tables tables;
    private final DeadLetters deadLetters;
    private final Submissions submissions;
    private final Lookups lookups;
    private final RecordWriter writer;

    Erasure(
            FileStore files,
            TimeSource clock,
            Tables tables,
            DeadLetters deadLetters,
            Submissions submissions,
            Lookups lookups,
            RecordWriter writer) {
        this.files = files;
        this.clock = clock;
        this.tables = tables;
        this.deadLetters = deadLetters;
        this.submissions = submissions;
        this.lookups = lookups;
        this.writer = writer;
    }

    /** Erases the submissions. Returns a reason for each submission that could not be erased. */
    public List<String> erase(List<Indexed> rows) {
        cancel(rows.stream());
        // Another console's change either comes after the cancellation and sees it, or is seen here.
        lookups.awaitCurrent();
        return removeAll(
                rows.stream().map(row -> submissions.find(row.id()).orElse(row)).toList());
    }

    /** Whether an erasure of the submission has begun, as far as this console has heard. */
    public boolean isCancelled(Indexed row) {
        return Cancellation.covers(
                tables.of(Cancellation.UP_TO).get(row.id()), row.submission().receivedAt());
    }

    private void cancel(Stream<Indexed> rows) {
        writer.write(
                rows.filter(row -> !isCancelled(row)).map(this::cancellation).toList());
    }

    /** A submission stays for as long as one of its files does, since nothing else knows of that file. */
    private List<String> removeAll(List<Indexed> rows) {
        List<String> failures = new ArrayList<>();
        List<Indexed> withoutFiles = new ArrayList<>();
        Stopwatch trying = clock.stopwatch();
        for (Indexed row : rows) {
            if (!failures.isEmpty()
                    && trying.hasRun(PATIENCE_WITH_FAILURES)
                    && !row.submission().files().isEmpty()) {
                failures.add(failures.get(0));
            } else {
                deleteFiles(row).ifPresentOrElse(failures::add, () -> withoutFiles.add(row));
            }
        }
        if (!withoutFiles.isEmpty()) {
            removeRecords(withoutFiles);
            lookups.awaitCurrent();
        }
        return failures;
    }

    private void removeRecords(List<Indexed> rows) {
        List<Submissions.Traces> all = submissions.traces(rows);
        Set<String> ids = rows.stream().map(Indexed::id).collect(toSet());
        List<DeliveryReport> reports =
                all.stream().flatMap(one -> one.reports().stream()).toList();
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
        remove(Done.TYPE, rows.stream().filter(Indexed::done).map(Indexed::id));
        remove(Note.TYPE, rows.stream().flatMap(row -> row.notes().stream().map(note -> note.keyOn(row.id()))));
        remove(CORRECTION, rows.stream().filter(row -> !row.changes().isEmpty()).map(Indexed::id));

        writer.write(all.stream()
                .flatMap(one -> one.partitions().stream()
                        .map(partition -> SUBMISSION.remove(partition, one.row().id())))
                .toList());
        rows.forEach(row ->
                log.info("{} ({}) was erased.", row.id(), row.submission().form()));
    }

    private void remove(RecordType<?> type, Stream<String> keys) {
        writer.write(keys.map(type::remove).toList());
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

    /**
     * The outcome is replaced and not removed. Without an outcome, a worker that lost its offsets would send the
     * submission again until Kafka has dropped it.
     */
    public Write blanked(int partition, Outcome delivery) {
        return OUTCOME.put(partition, delivery.key(), delivery.erased(clock.instant()));
    }

    /** Deletes the submission's files. Returns the reason if a file could not be deleted. */
    private Optional<String> deleteFiles(Indexed row) {
        for (StoredFile file : row.submission().files()) {
            try {
                files.delete(file.key());
            } catch (IOException failure) {
                return Optional.of("Cannot delete " + files.locate(file.key()) + ": " + Problem.reason(failure) + ".");
            }
        }
        return Optional.empty();
    }
}
