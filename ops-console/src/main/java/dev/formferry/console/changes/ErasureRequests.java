package dev.formferry.console.changes;

import dev.formferry.console.index.AddressSearch;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Chooses what is to be erased. An erasure of submissions returns once the console no longer shows them. */
@Component
public final class ErasureRequests {

    private final Changes changes;
    private final Lookups lookups;
    private final Submissions submissions;
    private final AddressSearch search;
    private final Erasure erasure;

    ErasureRequests(Changes changes, Lookups lookups, Submissions submissions, AddressSearch search, Erasure erasure) {
        this.changes = changes;
        this.lookups = lookups;
        this.submissions = submissions;
        this.search = search;
        this.erasure = erasure;
    }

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

    private int erase(List<Indexed> rows) {
        List<String> failures = erasure.erase(rows);
        if (!failures.isEmpty()) {
            throw new Problem(failures.get(0)
                    + " Nothing more is sent for the submission, and the console keeps trying to erase it.");
        }
        return rows.size();
    }
}
