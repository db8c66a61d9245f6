package dev.formferry.console.operations;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.storage.notes.Note;
import dev.formferry.storage.records.RecordType;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Chooses what is to be erased. An erasure of submissions returns once the console no longer shows them. */
@Component
public record Erasing(
        Changes changes, Lookups lookups, Submissions submissions, AddressSearch search, Erasure erasure) {

    public void erase(String id) {
        changes.alone(() -> {
            lookups.requireCurrent();
            return erase(List.of(submissions.find(id).orElseThrow(NotFound::new)));
        });
    }

    /** @param forms null for all */
    public int eraseFrom(String address, @Nullable Set<String> forms) {
        return changes.alone(() -> erase(search.from(address, forms)));
    }

    /** Finishes the erasures that were cut short or overtaken, and returns why any of them are left. */
    List<String> eraseCancelled(Set<String> ids) {
        Supplier<List<Indexed>> left = () ->
                submissions.findAll(ids).stream().filter(erasure::isCancelled).toList();
        return left.get().isEmpty()
                ? List.of()
                : changes.alone(() -> {
                    lookups.requireCurrent();
                    return erasure.erase(left.get());
                });
    }

    /** Removes the corrections and notes that have no submission. */
    void eraseStrays() {
        eraseStrays(CORRECTION, submissions::strayCorrections);
        eraseStrays(Note.TYPE, submissions::strayNotes);
    }

    private void eraseStrays(RecordType<?> type, Supplier<List<String>> keys) {
        List<String> strays = keys.get();
        if (!strays.isEmpty()) {
            changes.alone(() -> {
                // The index may simply not have read their submissions yet.
                lookups.requireCurrent();
                return erasure.remove(type, keys.get().stream().filter(strays::contains));
            });
        }
    }

    private int erase(List<Indexed> rows) {
        List<String> failures = erasure.erase(rows);
        if (!failures.isEmpty()) {
            throw new Problem(failures.get(0)
                    + " Nothing more is sent for the submission, and the console keeps trying to erase it.");
        }
        return rows.size();
    }
}
