package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.formferry.console.forms.FormDraft;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.operations.Refused;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

@RestController
record FormEditorPage(Layout layout, FormStore store) {
    private static final Map<String, Object> STARTER =
            Map.of("fields", new TreeMap<>(Map.of("email", "required|email", "message", "required|max:5000")));

    @GetMapping("/new-form")
    ResponseEntity<String> blank(HttpServletRequest request) {
        return page(null, FormDraft.of(JsonMapper.shared().valueToTree(STARTER)), Map.of(), request);
    }

    @GetMapping("/forms/{name}")
    ResponseEntity<String> show(@PathVariable String name, HttpServletRequest request) {
        store.requireEditable(name);
        return page(name, FormDraft.of(store.shown(name)), Map.of(), request);
    }

    @PostMapping("/new-form")
    ResponseEntity<String> create(@RequestParam Map<String, String> inputs, HttpServletRequest request) {
        FormDraft draft = new FormDraft(inputs);
        return saving(
                null,
                draft,
                request,
                () -> store.create(
                        draft.get("name"), draft.applyTo(JsonMapper.shared().createObjectNode())));
    }

    @PostMapping("/forms/{name}")
    ResponseEntity<String> save(
            @PathVariable String name, @RequestParam Map<String, String> inputs, HttpServletRequest request) {
        store.requireEditable(name);
        FormDraft draft = new FormDraft(inputs);
        return saving(name, draft, request, () -> store.save(name, draft.applyTo(store.shown(name))));
    }

    private ResponseEntity<String> saving(
            @Nullable String name, FormDraft draft, HttpServletRequest request, Supplier<List<String>> save) {
        try {
            String warnings = save.get().stream()
                    .map(warning -> " " + Text.capitalize(warning) + ".")
                    .collect(joining());
            return Layout.redirect(
                    request, "/forms", "Saved " + requireNonNullElse(name, draft.get("name")) + "." + warnings);
        } catch (Refused refused) {
            Map<String, List<String>> mistakes = new LinkedHashMap<>();
            refused.mistakes()
                    .forEach((key, found) -> found.forEach(
                            mistake -> mistakes.computeIfAbsent(draft.inputOf(key), first -> new ArrayList<>())
                                    .add(Text.capitalize(mistake) + (mistake.matches("(?s).*[.?]") ? "" : "."))));
            return page(name, draft, mistakes, request);
        }
    }

    private ResponseEntity<String> page(
            @Nullable String name, FormDraft draft, Map<String, List<String>> mistakes, HttpServletRequest request) {
        Control title = Control.text("title", "Title", "For mails and pages.");
        return new Editor(input -> draft.inputs().getOrDefault(input, ""), mistakes)
                .section(
                        "Form",
                        "",
                        List.of(
                                name == null
                                        ? List.of(
                                                Control.text("name", "Name", "Part of its address, such as contact."),
                                                title)
                                        : List.of(title),
                                List.of(
                                        Control.lines("to", "Recipients", "Addresses, one on each line."),
                                        Control.lines("viewers", "Viewers", "Who may log in to see its submissions.")),
                                List.of(
                                        Control.lines(
                                                "origins",
                                                "Sites",
                                                "Such as https://example.com. With none, any site may post."),
                                        Control.text("redirect", "Redirect", "Where visitors go afterwards.")),
                                List.of(Control.lines(
                                        "pages",
                                        "Pages",
                                        "The addresses of the pages that have this form. They are checked daily.")),
                                List.of(
                                        Control.toggle("enabled", "Open for posts"),
                                        Control.toggle("hosted", "Host a page for it"),
                                        Control.toggle("uploads", "Take files")),
                                List.of(
                                        Control.toggle("keep-ip", "Keep visitors' IP addresses"),
                                        Control.toggle("auth", "Needs a site token"),
                                        Control.toggle("store-only", "Only store, send nothing"))))
                .section(
                        "Fields",
                        "Rules such as required|email|max:100",
                        rows(
                                draft,
                                "fields",
                                "name",
                                3,
                                row -> List.of(
                                        Control.text(row + ".name", "Field", ""),
                                        Control.lines(row + ".rules", "Rules", ""))))
                .section(
                        "Auto-reply",
                        "",
                        List.of(
                                List.of(
                                        Control.toggle("auto-reply", "Confirm to the visitor"),
                                        Control.text(
                                                "auto-reply.max-per-day",
                                                "Most in a day",
                                                "For the whole form. Leave it empty for no limit.")),
                                List.of(
                                        Control.text("auto-reply.subject", "Subject", ""),
                                        Control.lines(
                                                "auto-reply.message",
                                                "Text",
                                                "Leave both empty for the usual words."))))
                .section(
                        "Spam",
                        "",
                        List.of(
                                List.of(
                                        Control.toggle("spam-filter", "Filter spam"),
                                        Control.toggle("spam-link", "Put a \"This is spam\" link in the mail")),
                                List.of(
                                        Control.text(
                                                "akismet.key",
                                                "Akismet key",
                                                "Akismet then gets each post and its IP address. Empty the key to stop that."),
                                        Control.text(
                                                "akismet.site",
                                                "Site for Akismet",
                                                "Its home page, such as https://example.com."))))
                .section(
                        "Captcha",
                        "",
                        List.of(
                                List.of(
                                        Control.choice(
                                                "captcha.provider",
                                                "Provider",
                                                "",
                                                "turnstile",
                                                "hcaptcha",
                                                "recaptcha",
                                                "recaptcha-v3",
                                                "altcha"),
                                        Control.text("captcha.site-key", "Site key", "")),
                                List.of(
                                        Control.text("captcha.secret", "Secret key", "It is never shown again."),
                                        Control.text("captcha.script-url", "Script", "Only ALTCHA needs one."))))
                .section(
                        "Webhooks",
                        "Empty an address to remove it",
                        rows(
                                draft,
                                "webhooks",
                                "url",
                                1,
                                row -> List.of(
                                        Control.text(row + ".url", "Address", ""),
                                        Control.choice(
                                                row + ".format",
                                                "Format",
                                                Stream.of(Webhook.Format.values())
                                                        .map(format ->
                                                                format.name().toLowerCase(Locale.ROOT))
                                                        .toArray(String[]::new)),
                                        Control.text(row + ".secret", "Signing secret", ""))))
                .page(layout, request, "forms", name == null ? "New form" : "Edit " + name, "/forms");
    }

    /** Those up to the last that is filled, and some to spare. */
    private static List<List<Control>> rows(
            FormDraft draft, String list, String column, int spare, Function<String, List<Control>> controls) {
        int rows = draft.rows(list, column);
        int filled = IntStream.range(0, rows)
                        .filter(row ->
                                !draft.get(list + "[" + row + "]." + column).isEmpty())
                        .max()
                        .orElse(-1)
                + 1;
        return IntStream.range(0, Math.max(rows, filled + spare))
                .mapToObj(row -> controls.apply(list + "[" + row + "]"))
                .toList();
    }
}
