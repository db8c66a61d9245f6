package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.changes.Changes;
import dev.formferry.console.index.AddressSearch;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** An erasure cannot be undone, so it is always shown first and done second. */
@Controller
@RequestMapping("/erase")
@Needs(Role.VIEWER)
final class ErasePages {
    private static final int SHOWN = 50;
    private final Forms forms;
    private final Lookups lookups;
    private final AddressSearch search;
    private final Changes changes;

    ErasePages(Forms forms, Lookups lookups, AddressSearch search, Changes changes) {
        this.forms = forms;
        this.lookups = lookups;
        this.search = search;
        this.changes = changes;
    }

    @View(value = "console/erase.html", frame = Layout.Frame.class)
    private record Found(
            String id,
            String email,
            String client,
            @Nullable ClientChoice clients,
            boolean any,
            String count,
            Rows list) {}

    @GetMapping
    Answer confirm(
            @RequestParam(defaultValue = "") String id,
            @RequestParam(defaultValue = "") String email,
            @RequestParam(defaultValue = "") String client,
            Account account) {

        List<Indexed> rows = !id.isEmpty()
                ? List.of(account.require(lookups.find(id)))
                : email.isBlank() ? List.of() : from(email, client, account);
        Rows list = Rows.of(rows.stream().limit(SHOWN).toList(), account.isAdmin(), null);
        return Answer.page(
                Section.ERASE,
                "Erase",
                new Found(
                        id,
                        email.strip(),
                        client,
                        ClientChoice.of(account, forms.get(), client),
                        !rows.isEmpty(),
                        Text.count(rows.size(), "submission"),
                        list));
    }

    @PostMapping
    Answer erase(
            @RequestParam(defaultValue = "") String id,
            @RequestParam(defaultValue = "") String email,
            @RequestParam(defaultValue = "") String client,
            Account account) {

        if (id.isEmpty()) {
            int erased = changes.eraseAll(() -> from(email, client, account)).size();
            return Answer.redirect("/erase", "Erased " + Text.count(erased, "submission") + ".");
        }
        changes.erase(account.require(lookups.findShown(id)).id());
        return Answer.redirect("/inbox", "Erased 1 submission.");
    }

    private List<Indexed> from(String email, String client, Account account) {
        return search.from(
                email.strip(),
                account.filter(Map.of("client", client), forms.inForce()).among());
    }
}
