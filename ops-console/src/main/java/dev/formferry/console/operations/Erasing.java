package dev.formferry.console.operations;

import static dev.formferry.model.stored.RecordTypes.CORRECTION;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Chooses what is to be erased. An erasure of submissions returns once the console no longer shows them. */
@Component
public record Erasing(
        Changes changes, Lookups lookups, Submissions submissions, AddressSearch search, Erasure erasure) {
    public void erase(String id) {
        changes.toOne(id, row -> erase(List.of(row)));
    }

    /** @param forms null for all */
    public int eraseFrom(String address, @Nullable Set<String> forms) {
        return changes.alone(() -> erase(search.from(address, forms)));
    }

    /** Asked here and not by the caller, so that no release can come between the question and the erasure. */
    int eraseFinished(String form, Instant before, int limit) {
        return changes.alone(() -> {
            lookups.requireCurrent();
            return erase(submissions.finishedBefore(form, before, limit));
        });
    }

    void eraseStrayCorrections() {
        List<String> strays = submissions.strayCorrections();
        if (!strays.isEmpty()) {
            changes.alone(() -> {
                // Their submissions may only not have been read yet.
                lookups.requireCurrent();
                return erasure.remove(
                        CORRECTION, submissions.strayCorrections().stream().filter(strays::contains));
            });
        }
    }

    private int erase(List<Indexed> rows) {
        if (!rows.isEmpty()) {
            erasure.erase(rows);
            lookups.awaitCurrent();
        }
        return rows.size();
    }
}
