package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.changes.InboxWork;
import dev.formferry.console.changes.SpamMarking;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.function.Function;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** The buttons that act on one submission or on a selection. */
@RestController
final class MarksPage {

    private final Layout layout;
    private final Lookups lookups;
    private final SpamMarking marking;
    private final InboxWork inbox;

    MarksPage(Layout layout, Lookups lookups, SpamMarking marking, InboxWork inbox) {
        this.layout = layout;
        this.lookups = lookups;
        this.marking = marking;
        this.inbox = inbox;
    }

    @PostMapping("/marks")
    ResponseEntity<String> mark(
            @RequestParam(name = "id", defaultValue = "") List<String> ids,
            @RequestParam boolean spam,
            HttpServletRequest request) {
        return toEach(ids, request, rows -> {
            long held =
                    rows.stream().filter(row -> row.submission().spam() != null).count();
            marking.mark(ids, spam);
            return spam ? "spam" : held == 0 ? "not spam" : "not spam, and released " + held;
        });
    }

    @PostMapping("/done")
    ResponseEntity<String> done(
            @RequestParam(name = "id", defaultValue = "") List<String> ids,
            @RequestParam boolean done,
            HttpServletRequest request) {
        return toEach(ids, request, rows -> {
            inbox.setDone(ids, done, layout.account(request).name());
            return done ? "done" : "open";
        });
    }

    /** Refuses the request if the account may not see one of the submissions. The action returns what it marked them as. */
    private ResponseEntity<String> toEach(
            List<String> ids, HttpServletRequest request, Function<List<Indexed>, String> action) {
        List<Indexed> rows = ids.stream()
                .map(lookups::findShown)
                .map(layout.account(request)::require)
                .toList();
        return Layout.redirect(
                request,
                ListQuery.ownPage(requireNonNullElse(request.getParameter("back"), "")),
                rows.isEmpty()
                        ? "No submission was selected."
                        : "Marked " + Text.count(rows.size(), "submission") + " as " + action.apply(rows) + ".");
    }
}
