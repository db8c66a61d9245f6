package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.access.Account;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.OverallState;
import dev.formferry.console.index.Paging;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Lookups;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import jakarta.servlet.http.HttpServletRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** The inbox and the spam folder, which are one list under two filters. */
@RestController
public record InboxPages(Layout layout, Forms forms, Submissions submissions, Lookups lookups) {

    private static final int PAGE = 50;

    private static final int MOST_COUNTED = 1000;

    @GetMapping("/inbox")
    ResponseEntity<String> inbox(@RequestParam Map<String, String> given, HttpServletRequest request) {
        return list(request, ListQuery.of(given), given);
    }

    @GetMapping("/spam")
    ResponseEntity<String> spam(@RequestParam Map<String, String> given, HttpServletRequest request) {
        Map<String, String> query = new HashMap<>(given);
        query.put("state", "spam");
        return list(request, ListQuery.of(query), given);
    }

    private ResponseEntity<String> list(HttpServletRequest request, ListQuery query, Map<String, String> given) {
        Account account = layout.account(request);
        InForce inForce = forms.inForce();
        Filter filter = account.filter(query.values(), inForce);
        lookups.refresh();
        Paging page = Paging.of(submissions, filter, given, PAGE);
        Map<String, Object> model = new ModelMap()
                .addAttribute("section", query.section())
                .addAttribute("query", query.values())
                .addAttribute("paged", given.containsKey("after"))
                .addAttribute("in", Map.of(query.values().getOrDefault("inbox", "all"), true))
                .addAttribute(
                        "zone", account.timeZoneOf(query.values(), inForce).getId())
                .addAttribute("filters", query.encoded())
                .addAttribute("narrowed", query.isNarrowed())
                .addAttribute("tabs", query.section().equals("spam") ? List.of() : tabs(query, account))
                .addAttribute(
                        "forms", layout.formChoices(request, query.values().get("form")))
                .addAttribute(
                        "states",
                        OverallState.STATES.stream()
                                .filter(state -> !state.equals("spam"))
                                .map(state -> Map.of(
                                        "name",
                                        state,
                                        "words",
                                        Badge.of(state, account.isAdmin()).words(),
                                        "chosen",
                                        state.equals(filter.state())))
                                .toList())
                .addAttribute("any", !page.rows().isEmpty())
                .addAttribute(
                        "noneAtAll",
                        page.rows().isEmpty()
                                && submissions.count(account.filter(Map.of("spam", "no"), inForce), 1) == 0)
                .addAttribute("list", Formats.list(page.rows(), account.isAdmin(), query))
                .addAttribute("next", requireNonNullElse(page.next(), ""));
        inForce.config().forms().keySet().stream()
                .findFirst()
                .ifPresent(first -> model.put("firstForm", inForce.config().publicBase() + "/f/" + first));
        return layout.page(request, "inbox", query.section(), Text.capitalize(query.section()), model);
    }

    private List<Map<String, Object>> tabs(ListQuery query, Account account) {
        int open =
                submissions.count(account.filter(query.with("inbox", "open").values(), forms.inForce()), MOST_COUNTED);
        String count = open == MOST_COUNTED ? (MOST_COUNTED - 1) + "+" : String.valueOf(open);
        return Stream.of("open", "done", "all")
                .map(tab -> Map.<String, Object>of(
                        "label", Text.capitalize(tab) + (tab.equals("open") ? " (" + count + ")" : ""),
                        "link", query.with("inbox", tab).address(),
                        "chosen", tab.equals(query.values().get("inbox"))))
                .toList();
    }
}
