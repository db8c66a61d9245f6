package dev.formferry.console.changes;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordView;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Write;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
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

    /** The kinds of belongings that share a topic with other records, so that the index does not list them. */
    private static final Map<RecordKind, RecordView<String>> UNINDEXED = Stream.of(RecordKind.values())
            .filter(kind -> kind.owner() == RecordKind.Owner.SUBMISSION
                    && kind.topic().layout() != Topic.Layout.EXPIRING
                    && !kind.topic().isOfSubmissions())
            .collect(toMap(kind -> kind, RecordKind::keys));

    private final FileStore files;
    private final TimeSource clock;
    private final Tables tables;

    private final Submissions submissions;
    private final Lookups lookups;
    private final RecordWriter writer;

    Erasure(
            FileStore files,
            TimeSource clock,
            Tables tables,
            Submissions submissions,
            Lookups lookups,
            RecordWriter writer) {
        this.files = files;
        this.clock = clock;
        this.tables = tables;

        this.submissions = submissions;
        this.lookups = lookups;
        this.writer = writer;
    }

    /** Erases the submissions. Returns a reason for each submission that could not be erased. */
    public List<String> erase(List<Indexed> rows) {
        writer.write(rows.stream()
                .filter(row -> !isCancelled(row))
                .map(this::cancellation)
                .toList());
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

        List<Write> blanks = new ArrayList<>();
        List<Write> tombstones = new ArrayList<>();
        for (Submissions.Traces one : submissions.traces(rows)) {
            for (int partition : one.partitions()) {
                one.deliveries().forEach(delivery -> blanks.add(blanked(partition, delivery)));
                tombstones.add(SUBMISSION.remove(partition, one.row().id()));
            }
        }
        writer.write(blanks);

        writer.write(rows.stream()
                .flatMap(row -> row.submission().claims().stream())
                .map(CLAIM::remove)
                .toList());
        removeBelongings(rows.stream().map(Indexed::id).collect(toSet()));
        writer.write(tombstones);
        rows.forEach(row ->
                log.info("{} ({}) was erased.", row.id(), row.submission().form()));
    }

    /** Erases what has been written about submissions that are gone. */
    public void eraseStrays(Set<String> ids) {
        writer.write(submissions.unerasedOutcomes(ids).stream()
                .map(outcome -> blanked(outcome.getKey(), outcome.getValue()))
                .toList());
        removeBelongings(ids);
    }

    private void removeBelongings(Set<String> ids) {
        // Before the corrections go, since nothing else lists these claims.
        writer.write(submissions.claimsOfEdits(ids).stream().map(CLAIM::remove).toList());
        List<Write> removals = new ArrayList<>(submissions.removalsOfBelongings(ids));
        UNINDEXED.forEach((kind, keys) -> tables.of(keys)
                .current()
                .values()
                .filter(key -> ids.contains(kind.firstStepIn(key)))
                .forEach(key -> removals.add(kind.removal(0, key))));
        writer.write(removals);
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
    private Write blanked(int partition, Outcome delivery) {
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
