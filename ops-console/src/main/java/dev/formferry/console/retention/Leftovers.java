package dev.formferry.console.retention;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;

import dev.formferry.console.changes.Changes;
import dev.formferry.console.changes.Erasure;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.operations.deadletters.DeadLetter;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.notes.Note;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Removes what an erasure has missed because it was cut short, or because a record came after it. */
@Component
final class Leftovers {

    private final Changes changes;
    private final Lookups lookups;
    private final Submissions submissions;
    private final Erasure erasure;
    private final DeadLetters deadLetters;
    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;

    Leftovers(
            Changes changes,
            Lookups lookups,
            Submissions submissions,
            Erasure erasure,
            DeadLetters deadLetters,
            Tables tables,
            RecordWriter writer,
            Clock clock) {
        this.changes = changes;
        this.lookups = lookups;
        this.submissions = submissions;
        this.erasure = erasure;
        this.deadLetters = deadLetters;
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    /** Finishes the erasures that were cut short or overtaken, and returns why any of them are left. */
    List<String> finishErasures() {
        Set<String> ids = tables.of(Cancellation.UP_TO).current().all().keySet();
        Supplier<List<Indexed>> left = () ->
                submissions.findAll(ids).stream().filter(erasure::isCancelled).toList();
        return left.get().isEmpty()
                ? List.of()
                : changes.alone(() -> {
                    lookups.requireCurrent();
                    return erasure.erase(left.get());
                });
    }

    void eraseStrays() {
        eraseLateDeadLetters();
        // Delivery reports quote addresses, and may come long after an erasure.
        writer.write(submissions.strayReports(clock.instant().minus(Duration.ofDays(1))).stream()
                .flatMap(report -> RecordTypes.placesOf(report).map(place -> place.remove(report.key())))
                .toList());
        eraseStrays(CORRECTION, submissions::strayCorrections);
        eraseStrays(Note.TYPE, submissions::strayNotes);
    }

    /** A mail that was being sent or bounced during an erasure may have become a dead letter just afterwards, with a copy of the submission. */
    private void eraseLateDeadLetters() {
        if (deadLetters.count() == 0) {
            return;
        }
        Table<Instant> cancelled = tables.of(Cancellation.UP_TO).current();
        List<DeadLetter> late =
                deadLetters.find(letter -> cancelled.get(letter.id()).isPresent()
                        && submissions.find(letter.id()).isEmpty());
        if (!late.isEmpty()) {
            deadLetters.open(
                    late,
                    (letter, stored) -> writer.write(
                            List.of(erasure.blanked(letter.partition(), stored.soFar()), letter.removal())));
        }
    }

    private void eraseStrays(RecordType<?> type, Supplier<List<String>> keys) {
        List<String> strays = keys.get();
        if (!strays.isEmpty()) {
            changes.alone(() -> {
                // The index may simply not have read their submissions yet.
                lookups.requireCurrent();
                return writer.write(keys.get().stream()
                        .filter(strays::contains)
                        .map(type::remove)
                        .toList());
            });
        }
    }
}
