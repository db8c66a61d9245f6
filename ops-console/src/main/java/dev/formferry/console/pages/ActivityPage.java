package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.activity.Activities;
import dev.formferry.console.index.Filter;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;

@Controller
final class ActivityPage {
    private static final int PAGE = 100;

    private final Forms forms;
    private final Activities activities;

    ActivityPage(Forms forms, Activities activities) {
        this.forms = forms;
        this.activities = activities;
    }

    @View(value = "console/activity.html", frame = Layout.Frame.class)
    private record Listing(
            String client,
            @Nullable ClientChoice clients,
            List<Line> lines,
            boolean paged,
            @Nullable String next) {}

    private record Line(
            Template.Markup time,
            String by,
            String what,
            @Nullable String form) {}

    @GetMapping("/activity")
    @Needs(value = Role.MANAGER, ofAClient = true)
    Answer show(
            @RequestParam(defaultValue = "") String client,
            @RequestParam(defaultValue = "") String after,
            Account account) {
        if (!client.isEmpty() && !account.hasForClient(Role.MANAGER, client)) {
            throw Filter.noSuchClient();
        }
        Set<String> own = account.isAdmin() ? null : account.byClient().keySet();
        Activities.Listing page = activities.page(client.isEmpty() ? own : Set.of(client), after, PAGE);
        List<Line> lines = page.items().stream()
                .map(one -> new Line(Formats.time(one.at()), one.by(), one.what(), one.form()))
                .toList();
        return Answer.page(
                Answer.Section.ACTIVITY,
                "Activity",
                new Listing(
                        client, ClientChoice.of(account, forms.get(), client), lines, !after.isEmpty(), page.next()));
    }
}
