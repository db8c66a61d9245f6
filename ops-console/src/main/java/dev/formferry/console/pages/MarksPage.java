package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.changes.InboxWork;
import dev.formferry.console.changes.SpamMarking;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.config.Role;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** The buttons that act on one submission or on a selection. */
@Controller
@Needs(Role.VIEWER)
final class MarksPage {
    private final Lookups lookups;
    private final Submissions submissions;
    private final SpamMarking marking;
    private final InboxWork inbox;

    MarksPage(Lookups lookups, Submissions submissions, SpamMarking marking, InboxWork inbox) {
        this.lookups = lookups;
        this.submissions = submissions;
        this.marking = marking;
        this.inbox = inbox;
    }

    @PostMapping("/marks")
    Answer mark(
            @RequestParam(name = "id", defaultValue = "") List<String> ids,
            @RequestParam boolean spam,
            @RequestParam(defaultValue = "") String back,
            Account account) {
        return toEach(ids, back, account, rows -> {
            long held = submissions.traces(rows).stream()
                    .filter(one -> one.row().submission().spam() != null
                            || one.deliveries().stream().anyMatch(Outcome::isHeld))
                    .count();
            marking.mark(idsOf(rows), spam);
            return spam ? "spam" : held == 0 ? "not spam" : "not spam, and released " + held;
        });
    }

    @PostMapping("/done")
    Answer done(
            @RequestParam(name = "id", defaultValue = "") List<String> ids,
            @RequestParam boolean done,
            @RequestParam(defaultValue = "") String back,
            Account account) {
        return toEach(ids, back, account, rows -> {
            inbox.setDone(idsOf(rows), done, account.name());
            return done ? "done" : "open";
        });
    }

    /**
     * Skips the submissions that have been erased, and refuses the request if the account may not see one of the others. The
     * action returns what it marked them as.
     */
    private Answer toEach(List<String> ids, String back, Account account, Function<List<Indexed>, String> action) {
        lookups.refresh();
        List<Indexed> rows =
                submissions.findAll(ids).stream().map(account::require).toList();
        int gone = Set.copyOf(ids).size() - rows.size();
        String marked = rows.isEmpty()
                ? ""
                : "Marked " + Text.count(rows.size(), "submission") + " as " + action.apply(rows) + ". ";
        String skipped = gone == 0 ? "" : "Skipped " + Text.count(gone, "submission") + " that somebody has erased.";
        String page = ListQuery.ownPage(back);
        return Answer.redirect(
                rows.isEmpty() ? page.replaceFirst("^/submissions/\\w+", "/inbox") : page,
                ids.isEmpty() ? "No submission was selected." : (marked + skipped).strip());
    }

    private static List<String> idsOf(List<Indexed> rows) {
        return rows.stream().map(Indexed::id).toList();
    }
}
