package dev.formferry.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.forms.DeletedForms;
import dev.formferry.console.index.Paging;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.Generation;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** The forms that a person has, by client. */
@Controller
final class FormListPage {
    private static final int PAGE = 100;

    private final Forms forms;
    private final DeletedForms deleted;
    private final Clock clock;

    FormListPage(Forms forms, DeletedForms deleted, Clock clock) {
        this.forms = forms;
        this.deleted = deleted;
        this.clock = clock;
    }

    /** @param several whether there is enough to search in, and to need clients for */
    @View(value = "console/forms.html", frame = Layout.Frame.class)
    private record Listing(
            String q,
            @Nullable ClientChoice clients,
            boolean several,
            List<Broken> broken,
            List<Group> groups,
            String previous,
            String next,
            DeletedFormList deleted) {}

    private record Broken(String name, String mistake) {}

    /** @param client empty for the forms that have none */
    private record Group(String client, String heading, List<Row> forms) {}

    private record Row(String name, String heading, String goesTo, boolean closed) {}

    private record Found(String client, String clientTitle, Row row) {
        boolean matches(String words) {
            String text = Text.lowerCase(String.join(" ", client, clientTitle, row.name, row.heading, row.goesTo));
            return Stream.of(Text.lowerCase(words).split("\\s+")).allMatch(text::contains);
        }
    }

    @GetMapping("/forms")
    @Needs(value = Role.READER, ofAClient = true)
    Answer show(@RequestParam Map<String, String> query, Account account) {
        Config config = forms.get();
        String q = query.getOrDefault("q", "").strip();
        String chosen = query.getOrDefault("client", "");
        long page = Math.min(Paging.number(query, "page", 1), Integer.MAX_VALUE);
        List<Found> all = config.forms().entrySet().stream()
                .filter(form -> account.hasForClient(
                        Role.READER, form.getValue().privacy().client()))
                .map(form -> found(form.getKey(), form.getValue(), config, account))
                .sorted(Comparator.comparing((Found one) -> one.client.isEmpty())
                        .thenComparing(Found::clientTitle, String.CASE_INSENSITIVE_ORDER)
                        .thenComparing(one -> one.row.heading, String.CASE_INSENSITIVE_ORDER))
                .toList();
        List<Found> matching = all.stream()
                .filter(one -> one.matches(q) && (chosen.isEmpty() || chosen.equals(one.client)))
                .toList();
        List<Group> groups = new ArrayList<>();
        matching.stream()
                .skip((page - 1) * PAGE)
                .limit(PAGE)
                .collect(groupingBy(
                        Found::client, LinkedHashMap::new, Collectors.mapping(Found::row, Collectors.toList())))
                .forEach((client, rows) -> groups.add(new Group(client, headingOf(client, config), rows)));
        String link =
                "/forms?q=" + URLEncoder.encode(q, UTF_8) + "&client=" + URLEncoder.encode(chosen, UTF_8) + "&page=";
        return Answer.page(
                Answer.Section.FORMS,
                "Forms",
                new Listing(
                        q,
                        ClientChoice.of(account, config, chosen),
                        all.size() > 1,
                        account.isAdmin() ? broken() : List.of(),
                        groups,
                        page > 1 ? link + (page - 1) : "",
                        matching.size() > page * PAGE ? link + (page + 1) : "",
                        DeletedFormList.of(
                                account.isAdmin() && page == 1 && chosen.isEmpty() ? restorable(q) : List.of())));
    }

    private Found found(String name, FormSettings form, Config config, Account account) {
        String client = requireNonNullElse(form.privacy().client(), "");
        Row row = new Row(
                name,
                form.mail().titleOr(name),
                FormDetails.goesTo(form, account),
                !form.admission().isOpen(clock.instant()));
        return new Found(client, config.titleOfClient(client), row);
    }

    private static String headingOf(String client, Config config) {
        return !client.isEmpty()
                ? config.titleOfClient(client)
                : config.clients().isEmpty() ? "" : "Without a client";
    }

    private List<Broken> broken() {
        return forms.unreadable().entrySet().stream()
                .limit(PAGE)
                .map(form -> new Broken(form.getKey(), form.getValue()))
                .toList();
    }

    private List<Generation> restorable(String q) {
        return deleted.all().stream()
                .filter(form -> forms.get().form(form.name()).isEmpty()
                        && Text.lowerCase(form.name()).contains(Text.lowerCase(q)))
                .limit(PAGE)
                .toList();
    }
}
