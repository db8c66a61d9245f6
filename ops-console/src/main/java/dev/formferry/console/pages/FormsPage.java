package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.console.forms.DeletedForms;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.learning.Knowledge;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.BlockedSender;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.web.markup.FormMarkup;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public record FormsPage(Layout layout, Forms forms, Clock clock, FormStore store, DeletedForms deleted, Tables tables) {

    @GetMapping("/forms")
    ResponseEntity<String> show(HttpServletRequest request) {
        Config config = forms.get();
        // While Kafka is away the page shows the counts that it has.
        tables.of(RefusalCount.TYPE).catchUp(Duration.ofSeconds(1));
        tables.of(BlockedSender.TYPE);
        // BlockedSender and Knowledge share a topic, so catching up one table catches up both.
        tables.of(Knowledge.TYPE).catchUp(Duration.ofSeconds(1));
        ModelMap model = new ModelMap()
                .addAttribute(
                        "deleted",
                        DeletedFormList.of(
                                deleted.all().stream()
                                        .filter(form -> config.form(form.name()).isEmpty())
                                        .toList(),
                                request))
                .addAttribute("guessed", config.publicUrl() == null)
                .addAttribute(
                        "forms",
                        config.forms().entrySet().stream()
                                .map(form -> form(form.getKey(), form.getValue(), config.publicBase()))
                                .toList());
        return layout.page(request, "forms", "forms", "Forms", model);
    }

    @PostMapping("/forms/{name}/test")
    ResponseEntity<String> test(
            @PathVariable String name, @RequestParam(defaultValue = "") String opened, HttpServletRequest request) {
        return Layout.redirect(
                request,
                "/submissions/" + store.ifStill(name, opened, () -> store.postTest(name)),
                "A test post is on its way.");
    }

    @PostMapping("/forms/{name}/delete")
    ResponseEntity<String> delete(
            @PathVariable String name, @RequestParam(defaultValue = "") String opened, HttpServletRequest request) {
        return store.ifStill(name, opened, () -> {
            store.delete(name, any -> true);
            return Layout.redirect(
                    request,
                    "/forms",
                    "Deleted " + name + ". Its submissions stay, and its waiting mail is still sent.");
        });
    }

    @PostMapping("/forms/{name}/join")
    ResponseEntity<String> join(
            @PathVariable String name,
            @RequestParam(defaultValue = "") String opened,
            @RequestParam String earlier,
            HttpServletRequest request) {
        return store.ifStill(name, opened, () -> {
            store.join(name, earlier);
            return Layout.redirect(
                    request,
                    "/forms",
                    "The form " + name
                            + " now has the earlier form's submissions. If it needs a site token, make a new one.");
        });
    }

    @PostMapping("/restore-form")
    ResponseEntity<String> restore(@RequestParam String form, HttpServletRequest request) {
        return Layout.redirect(
                request,
                "/forms",
                "Restored " + store.restore(form) + " with its submissions. If it needs a site token, make a new one.");
    }

    @PostMapping("/forms/{name}/tokens")
    ResponseEntity<String> token(
            @PathVariable String name,
            @RequestParam(defaultValue = "") String opened,
            @RequestParam(defaultValue = "") String revoke,
            HttpServletRequest request) {
        if (revoke.isEmpty()) {
            return Layout.redirect(
                    request,
                    "/forms",
                    "Copy this token now, since it is not shown again: "
                            + store.ifStill(name, opened, () -> store.createToken(name)));
        }
        store.revokeToken(revoke);
        return Layout.redirect(request, "/forms", "The token is revoked.");
    }

    private Map<String, Object> form(String name, FormSettings form, String base) {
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
        int blocked = tables.of(BlockedSender.TYPE)
                .startingWith(BlockedSender.key(forms.inForce().keyOf(name), ""))
                .size();
        return new ModelMap()
                .addAttribute("name", name)
                .addAttribute("opened", forms.inForce().numberedOf(name))
                .addAttribute(
                        "earlier",
                        deleted.before(name).stream().map(DeletedFormList::row).toList())
                .addAttribute("heading", form.mail().titleOr(name))
                .addAttribute("address", base + "/f/" + name)
                .addAttribute("closed", !form.admission().isOpen(clock.instant()))
                .addAttribute("token", form.admission().needsToken())
                .addAttribute("goesTo", goesTo.isEmpty() ? "Only stored here" : goesTo)
                .addAttribute(
                        "origins",
                        form.admission().origins().isEmpty()
                                ? "Any site"
                                : form.admission().origins().stream()
                                        .map(Origin::pattern)
                                        .collect(joining(", ")))
                .addAttribute(
                        "rules",
                        form.content().fields().entrySet().stream()
                                .map(field -> new ModelMap()
                                        .addAttribute("field", field.getKey())
                                        .addAttribute("text", field.getValue().toString()))
                                .toList())
                .addAttribute(
                        "refusals",
                        RefusalCount.totals(
                                        tables.of(RefusalCount.TYPE).values(),
                                        forms.inForce().keyOf(name),
                                        clock.instant())
                                .stream()
                                .map(total ->
                                        Map.of("posts", Text.count(total.getValue(), "post"), "cause", total.getKey()))
                                .toList())
                .addAttribute(
                        "filter",
                        String.join(
                                " ",
                                tables.of(Knowledge.TYPE)
                                        .get(forms.inForce().keyOf(name))
                                        .orElse(Knowledge.NONE)
                                        .describe(form)))
                .addAttribute("blocked", blocked == 0 ? "" : Text.count(blocked, "sender"))
                .addAttribute("hasPages", !form.admission().pages().isEmpty())
                .addAttribute(
                        "pages",
                        form.admission().pages().stream()
                                .map(WebAddress::toString)
                                .toList())
                .addAttribute("inFile", forms.isInFile(name))
                .addAttribute("hidesAnother", forms.isInFile(name) && forms.isStored(name))
                .addAttribute(
                        "viewers",
                        form.privacy().viewers().stream().map(Mailbox::address).collect(joining(", ")))
                .addAttribute(
                        "tokens",
                        store.tokens(name).stream()
                                .map(token -> Map.of("id", token.id(), "created", Formats.time(token.created())))
                                .toList())
                .addAttribute("yaml", FormWriter.yaml(name, store.shown(name)))
                .addAttribute("snippet", new FormMarkup(name, form).blank(base));
    }
}
