package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.console.forms.DeletedForms;
import dev.formferry.console.forms.FormChanges;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.forms.SiteTokens;
import dev.formferry.console.forms.TrialPosts;
import dev.formferry.console.learning.Knowledge;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.PublicPort;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.BlockedSender;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.web.markup.FormMarkup;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;

@Controller
final class FormsPage {
    private final Forms forms;
    private final Clock clock;
    private final FormStore store;
    private final FormChanges changes;
    private final DeletedForms deleted;
    private final SiteTokens tokens;
    private final TrialPosts trials;
    private final Tables tables;

    FormsPage(
            Forms forms,
            Clock clock,
            FormStore store,
            FormChanges changes,
            DeletedForms deleted,
            SiteTokens tokens,
            TrialPosts trials,
            Tables tables) {
        this.forms = forms;
        this.clock = clock;
        this.store = store;
        this.changes = changes;
        this.deleted = deleted;
        this.tokens = tokens;
        this.trials = trials;
        this.tables = tables;
    }

    @View(value = "console/forms.html", frame = Layout.Frame.class)
    private record AllForms(boolean guessed, List<Card> forms, DeletedFormList deleted) {}

    private record Card(
            String name,
            String opened,
            String heading,
            String address,
            boolean closed,
            boolean token,
            boolean inFile,
            boolean hidesAnother,
            String goesTo,
            String relay,
            boolean relayIsGone,
            String viewers,
            String origins,
            boolean hasPages,
            List<String> pages,
            List<Rule> rules,
            String filter,
            String blocked,
            List<RefusedPosts> refusals,
            List<DeletedFormList.Row> earlier,
            List<Token> tokens,
            String yaml,
            String snippet) {}

    private record Rule(String field, String text) {}

    private record RefusedPosts(String posts, String cause) {}

    private record Token(String id, Template.Markup created) {}

    @GetMapping("/forms")
    Answer show() {
        Config config = forms.get();
        // While Kafka is away the page shows the counts that it has.
        tables.of(PublicPort.TYPE);
        tables.of(RefusalCount.TYPE).catchUp(Duration.ofSeconds(1));
        tables.of(BlockedSender.TYPE);
        // BlockedSender and Knowledge share a topic, so catching up one table catches up both.
        tables.of(Knowledge.TYPE).catchUp(Duration.ofSeconds(1));
        AllForms view = new AllForms(
                config.publicUrl() == null,
                config.forms().entrySet().stream()
                        .map(form -> card(
                                form.getKey(), form.getValue(), PublicPort.baseOf(config, tables.of(PublicPort.TYPE))))
                        .toList(),
                DeletedFormList.of(deleted.all().stream()
                        .filter(form -> config.form(form.name()).isEmpty())
                        .toList()));
        return Answer.page(Section.FORMS, "Forms", view);
    }

    @PostMapping("/forms/{name}/test")
    Answer test(@PathVariable String name, @RequestParam(defaultValue = "") String opened) {
        return Answer.redirect(
                "/submissions/" + changes.ifStill(name, opened, () -> trials.post(name)), "A test post is on its way.");
    }

    @PostMapping("/forms/{name}/delete")
    Answer delete(@PathVariable String name, @RequestParam(defaultValue = "") String opened) {
        return changes.ifStill(name, opened, () -> {
            store.delete(name, any -> true);
            return Answer.redirect(
                    "/forms", "Deleted " + name + ". Its submissions stay, and its waiting mail is still sent.");
        });
    }

    @PostMapping("/forms/{name}/join")
    Answer join(
            @PathVariable String name, @RequestParam(defaultValue = "") String opened, @RequestParam String earlier) {
        return changes.ifStill(name, opened, () -> {
            deleted.join(name, earlier);
            return Answer.redirect(
                    "/forms",
                    "The form " + name
                            + " now has the earlier form's submissions. If it needs a site token, make a new one.");
        });
    }

    @PostMapping("/restore-form")
    Answer restore(@RequestParam String form) {
        return Answer.redirect(
                "/forms",
                "Restored " + deleted.restore(form)
                        + " with its submissions. If it needs a site token, make a new one.");
    }

    @PostMapping("/forms/{name}/tokens")
    Answer token(
            @PathVariable String name,
            @RequestParam(defaultValue = "") String opened,
            @RequestParam(defaultValue = "") String revoke) {
        if (revoke.isEmpty()) {
            return Answer.redirect(
                    "/forms",
                    "Copy this token now, since it is not shown again: "
                            + changes.ifStill(name, opened, () -> tokens.create(name)));
        }
        tokens.revoke(name, revoke);
        return Answer.redirect("/forms", "The token is revoked.");
    }

    private Card card(String name, FormSettings form, String base) {
        // Only a webhook's host: the rest of its address is often its secret.
        String goesTo = Stream.concat(
                        Stream.concat(
                                        form.mail().to().stream(),
                                        form.mail().routes().stream().flatMap(route -> route.to().stream()))
                                .map(Mailbox::address),
                        form.mail().webhooks().stream()
                                .map(webhook -> webhook.url().origin()))
                .distinct()
                .collect(joining(", "));
        String key = forms.inForce().keyOf(name);
        int blocked = tables.of(BlockedSender.TYPE)
                .startingWith(BlockedSender.key(key, ""))
                .size();
        var admission = form.admission();
        return new Card(
                name,
                forms.inForce().numberedOf(name),
                form.mail().titleOr(name),
                base + "/f/" + name,
                !admission.isOpen(clock.instant()),
                admission.needsToken(),
                forms.isInFile(name),
                forms.isInFile(name) && forms.isStored(name),
                goesTo.isEmpty() ? "Only stored here" : goesTo,
                form.mail().relayName(),
                forms.get().relay(form.mail().relayName()).isEmpty(),
                form.privacy().viewers().stream().map(Mailbox::address).collect(joining(", ")),
                admission.origins().isEmpty()
                        ? "Any site"
                        : admission.origins().stream().map(Origin::pattern).collect(joining(", ")),
                !admission.pages().isEmpty(),
                admission.pages().stream().map(WebAddress::toString).toList(),
                form.content().fields().entrySet().stream()
                        .map(field -> new Rule(field.getKey(), field.getValue().toString()))
                        .toList(),
                String.join(
                        " ",
                        tables.of(Knowledge.TYPE)
                                .get(key)
                                .orElse(Knowledge.NONE)
                                .describe(form)),
                blocked == 0 ? "" : Text.count(blocked, "sender"),
                RefusalCount.totals(tables.of(RefusalCount.TYPE).values(), key, clock.instant()).stream()
                        .map(total -> new RefusedPosts(Text.count(total.getValue(), "post"), total.getKey()))
                        .toList(),
                DeletedFormList.of(deleted.before(name)).forms(),
                tokens.of(name).stream()
                        .map(token -> new Token(token.id(), Formats.time(token.created())))
                        .toList(),
                FormWriter.yaml(name, store.shown(name)),
                new FormMarkup(name, form).blank(base));
    }
}
