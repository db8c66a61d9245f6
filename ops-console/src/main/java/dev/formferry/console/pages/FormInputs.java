package dev.formferry.console.pages;

import static dev.formferry.console.pages.Control.choice;
import static dev.formferry.console.pages.Control.lines;
import static dev.formferry.console.pages.Control.text;
import static dev.formferry.console.pages.Control.toggle;

import dev.formferry.console.forms.FormDraft;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.Webhook;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The inputs of the form editor. */
final class FormInputs {

    private static final List<String> PROVIDERS =
            List.of("", "turnstile", "hcaptcha", "recaptcha", "recaptcha-v3", "altcha");
    private static final List<String> FORMATS = Stream.of(Webhook.Format.values())
            .map(format -> format.name().toLowerCase(Locale.ROOT))
            .toList();

    private FormInputs() {}

    static Editor of(@Nullable String name, FormDraft draft, Set<String> relays, Map<String, List<String>> mistakes) {
        Control title = text("title", "Title", "The form's title in mails and on pages.");
        Editor editor = new Editor(input -> draft.inputs().getOrDefault(input, ""), mistakes);

        editor.section("Form", "");
        if (name == null) {
            editor.row(text("name", "Name", "Part of the form's address, such as contact."), title);
        } else {
            editor.row(title);
        }
        editor.row(
                lines("to", "Recipients", "Addresses, one on each line."),
                lines("viewers", "Viewers", "Who may log in to see the submissions."));
        if (!relays.isEmpty() || !draft.get("relay").isEmpty()) {
            editor.row(relay(draft.get("relay"), relays));
        }
        editor.row(
                lines("origins", "Sites", "Such as https://example.com. With none, any site may post."),
                text("redirect", "Redirect", "Where visitors go after posting."));
        editor.row(draft.missingTwins().stream()
                .map(twin -> toggle(FormDraft.inputOfTwin(twin), "Also allow " + twin))
                .toArray(Control[]::new));
        editor.row(
                lines("pages", "Pages", "The addresses of the pages that have this form. They are checked daily."),
                text(
                        "closes",
                        "Closes",
                        "A day or a time, such as 2030-12-31T18:00. From then on the form takes no posts."));
        editor.row(text(
                "retention",
                "Erase submissions after",
                "Such as 90d, 6mo or 2y. Leave it empty to keep them for ever."));
        editor.row(
                toggle("enabled", "Open for posts"),
                toggle("hosted", "Host a page for it"),
                toggle("uploads", "Take files"));
        editor.row(
                toggle("keep-ip", "Keep visitors' IP addresses"),
                toggle("auth", "Needs a site token"),
                toggle("store-only", "Only store, send nothing"));
        editor.row(toggle("auto-submitted", "Mark the mail as automatic. Turn this off if a help desk drops it"));

        editor.section(
                "Fields", "Rules such as required|email|max:100. A rule that contains a | needs a line of its own");
        for (String row : rows(draft, "fields", "name", 3)) {
            editor.row(text(row + ".name", "Field", ""), lines(row + ".rules", "Rules", ""));
        }

        editor.section("Auto-reply", "");
        editor.row(
                toggle("auto-reply", "Confirm to the visitor"),
                text(
                        "auto-reply.max-per-day",
                        "Most in a day",
                        "A number, or none. Without a captcha or a token, the default is 100."));
        editor.row(
                text("auto-reply.subject", "Subject", ""),
                lines("auto-reply.message", "Text", "Leave the subject and the text empty for the standard reply."));

        editor.section("Spam", "");
        editor.row(
                toggle("spam-filter", "Filter spam"), toggle("spam-link", "Put a \"This is spam\" link in the mail"));
        editor.row(
                text(
                        "akismet.key",
                        "Akismet key",
                        "Akismet then gets each post and its IP address. Empty the key to stop that."),
                text("akismet.site", "Site for Akismet", "Your site's home page, such as https://example.com."));

        editor.section("Captcha", "");
        editor.row(choice("captcha.provider", "Provider", PROVIDERS), text("captcha.site-key", "Site key", ""));
        editor.row(
                text("captcha.secret", "Secret key", "The key is never shown again."),
                text(
                        "captcha.script-url",
                        "Script",
                        "Leave this empty, unless you serve the widget's script yourself."));

        editor.section("Webhooks", "To remove a webhook, empty its address");
        for (String row : rows(draft, "webhooks", "url", 1)) {
            editor.row(
                    text(row + ".url", "Address", ""),
                    choice(row + ".format", "Format", FORMATS),
                    text(row + ".secret", "Signing secret", ""));
        }
        return editor;
    }

    /** A relay that has left the file stays chosen, or saving would move the form's mail to another relay unasked. */
    private static Control relay(String chosen, Set<String> relays) {
        String hint = chosen.isEmpty() || relays.contains(chosen)
                ? "The account through which the form's mail is sent."
                : "The file has no relay " + chosen + " any more, so the form's mail waits.";
        List<String> names = Stream.concat(Stream.of(Config.MAIN_RELAY, chosen), relays.stream())
                .sorted()
                .toList();
        return choice("relay", "Relay", hint, names, "The main relay");
    }

    /** Returns the names of the rows up to the last filled row, and some blank rows to spare. */
    private static List<String> rows(FormDraft draft, String list, String column, int spare) {
        int rows = draft.rows(list, column);
        int filled = IntStream.range(0, rows)
                        .filter(row ->
                                !draft.get(list + "[" + row + "]." + column).isEmpty())
                        .max()
                        .orElse(-1)
                + 1;
        return IntStream.range(0, Math.max(rows, filled + spare))
                .mapToObj(row -> list + "[" + row + "]")
                .toList();
    }
}
