package dev.formferry.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.formferry.console.access.Account;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.OverallState;
import dev.formferry.console.index.Paging;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Lookups;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** The inbox and the spam folder, which are one list under two filters. */
@RestController
public record InboxPages(Layout layout, Forms forms, Submissions submissions, Lookups lookups) {
    private static final int PAGE = 50;
    private static final List<String> FILTERS = List.of("q", "form", "state", "from", "to", "spam");

    @GetMapping("/inbox")
    ResponseEntity<String> inbox(@RequestParam Map<String, String> query, HttpServletRequest request) {
        return list(request, "inbox", query, Map.of("spam", "no"));
    }

    @GetMapping("/spam")
    ResponseEntity<String> spam(@RequestParam Map<String, String> query, HttpServletRequest request) {
        return list(request, "spam", query, Map.of("state", "spam"));
    }

    private ResponseEntity<String> list(
            HttpServletRequest request, String section, Map<String, String> given, Map<String, String> fixed) {
        Map<String, String> query = new HashMap<>(given);
        query.putAll(fixed);
        Account account = layout.account(request);
        Filter filter = account.filter(query, forms.inForce());
        String form = filter.form() == null ? null : query.get("form");
        lookups.refresh();
        Paging page = Paging.of(submissions, filter, query, PAGE);
        List<String> narrowing = FILTERS.stream()
                .filter(name -> !query.getOrDefault(name, "").isBlank())
                .toList();
        Map<String, Object> model = new ModelMap()
                .addAttribute("section", section)
                .addAttribute("query", query)
                .addAttribute(
                        "zone",
                        forms.get()
                                .timeZoneOf(account.maySee(String.valueOf(filter.form())) ? form : null)
                                .getId())
                .addAttribute(
                        "filters",
                        narrowing.stream()
                                .map(name -> name + "=" + URLEncoder.encode(query.get(name), UTF_8))
                                .collect(joining("&")))
                .addAttribute("narrowed", narrowing.size() > 1)
                .addAttribute("forms", layout.formChoices(request, form))
                .addAttribute(
                        "states",
                        OverallState.STATES.stream()
                                .filter(state -> !state.equals("spam"))
                                .map(state -> Map.of("name", state, "chosen", state.equals(filter.state())))
                                .toList())
                .addAttribute("any", !page.rows().isEmpty())
                .addAttribute("list", Formats.list(page.rows(), true))
                .addAttribute("next", requireNonNullElse(page.next(), ""));
        forms.get().forms().keySet().stream()
                .findFirst()
                .ifPresent(first -> model.put("firstForm", forms.get().publicBase() + "/f/" + first));
        return layout.page(request, "inbox", section, Text.capitalize(section), model);
    }
}
