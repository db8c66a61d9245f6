package dev.formferry.console.api;

import dev.formferry.console.changes.Changes;
import dev.formferry.console.changes.Resending;
import dev.formferry.console.export.SubmissionJson;
import dev.formferry.console.index.AddressSearch;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Paging;
import dev.formferry.console.index.Submissions;
import dev.formferry.storage.forms.Forms;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api/submissions")
public final class SubmissionsApi {
    private static final int MOST = 500;

    private final Forms forms;
    private final Submissions submissions;
    private final Lookups lookups;
    private final AddressSearch search;
    private final Resending resending;
    private final Changes changes;

    SubmissionsApi(
            Forms forms,
            Submissions submissions,
            Lookups lookups,
            AddressSearch search,
            Resending resending,
            Changes changes) {
        this.forms = forms;
        this.submissions = submissions;
        this.lookups = lookups;
        this.search = search;
        this.resending = resending;
        this.changes = changes;
    }

    record Listing(List<SubmissionJson> items, @Nullable String next) {}

    @GetMapping
    @Takes(
            filters = true,
            value = {"limit", "after"})
    Listing list(@RequestParam Map<String, String> query) {
        lookups.refresh();
        Paging page = Paging.of(submissions, search.narrow(Filter.of(query, forms.inForce()), query), query, (int)
                Math.min(MOST, Paging.number(query, "limit", 50)));
        List<SubmissionJson> items = page.rows().stream()
                .map(row -> SubmissionJson.of(row, SubmissionJson.API))
                .toList();
        return new Listing(items, page.next());
    }

    @GetMapping("/{id}")
    SubmissionJson one(@PathVariable String id) {
        Indexed row = lookups.find(id);
        return SubmissionJson.of(row, submissions.deliveries(row), submissions.reports(id));
    }

    @PostMapping("/{id}/replay")
    @ResponseStatus(HttpStatus.ACCEPTED)
    Map<String, Boolean> replay(@PathVariable String id) {
        return Map.of("replayed", resending.replay(id));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void erase(@PathVariable String id) {
        changes.erase(id);
    }
}
