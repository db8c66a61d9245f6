package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.operations.Lookups;
import dev.formferry.console.operations.SpamMarking;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** "Spam" and "Not spam", for one submission or a selection. */
@RestController
record MarksPage(Layout layout, Lookups lookups, SpamMarking marking) {
    private static final Pattern OUR_PAGE = Pattern.compile("/(inbox|spam|submissions/\\w+)(\\?[\\w%=&.+*-]*)?");

    @PostMapping("/marks")
    ResponseEntity<String> mark(
            @RequestParam(name = "id", defaultValue = "") List<String> ids,
            @RequestParam boolean spam,
            @RequestParam(defaultValue = "") String back,
            HttpServletRequest request) {
        Account account = layout.account(request);
        long held = ids.stream()
                .map(lookups::findShown)
                .map(account::require)
                .filter(row -> row.submission().spam() != null)
                .count();
        if (!ids.isEmpty()) {
            marking.mark(ids, spam);
        }
        String done = "Marked " + Text.count(ids.size(), "submission")
                + (spam ? " as spam." : held == 0 ? " as not spam." : " as not spam, and released " + held + ".");
        return Layout.redirect(
                request,
                OUR_PAGE.matcher(back).matches() ? back : "/inbox",
                ids.isEmpty() ? "No submission was selected." : done);
    }
}
