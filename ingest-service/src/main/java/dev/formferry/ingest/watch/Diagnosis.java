package dev.formferry.ingest.watch;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Field;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells the refusals that a form's page or settings cause from those that a visitor, a bot or a stranger's site causes.
 *
 * @param post null if it was refused before its body was read
 */
record Diagnosis(
        FormContext context, Browser browser, @Nullable Post post) {
    /** A browser sends nothing for a box that is not ticked, a choice that is not made or a file that is not chosen. */
    private static final String[] CHOICE_RULES = {"accepted", "boolean", "array", "in"};

    List<Cause> causesOf(Refusal refusal) {
        if (post != null && post.fillsHoneypot()) {
            return List.of();
        }
        if (refusal.reason() == Reason.ORIGIN) {
            return movedSite().stream().toList();
        }
        if (!isFromItsOwnSite()) {
            return List.of();
        }
        return switch (refusal.reason()) {
            case INVALID ->
                refusal.violations().stream()
                        .flatMap(violation -> causeOf(violation).stream())
                        .distinct()
                        .toList();
            case CAPTCHA -> missingWidget().stream().toList();
            case RATE_LIMIT ->
                browser.proxy().map(Diagnosis::sharedLimit).stream().toList();
            case UNWANTED_FILES -> List.of(unwantedFiles());
            case WRONG_METHOD ->
                List.of(new Cause("the page does not use POST", "Add method=\"post\" to the form element."));
            case CONTENT_TYPE ->
                List.of(new Cause(
                        "the page uses a format that Formferry cannot read",
                        "Remove the form element's enctype, or have the script send JSON or FormData."));
            case SCRIPT_SLIP ->
                List.of(new Cause(
                        "the page's script sends text such as [object Object] in place of the form's values",
                        "Have the script send new FormData(form), or JSON.stringify of the inputs' values."));
            case MISSING_TOKEN ->
                List.of(new Cause(
                        "the form needs a site token, which the page does not send",
                        "Post from the site's server, or remove " + key("auth") + "."));
            case FAULT -> List.of(new Cause("Formferry fails on the post", "The ingest log shows the error."));
            default -> List.of();
        };
    }

    /** A form without origins takes posts from any site. Its pages, if it lists some, say which site is its own. */
    private boolean isFromItsOwnSite() {
        if (!form().admission().origins().isEmpty()) {
            return context.originIsAllowed();
        }
        if (form().admission().pages().isEmpty()) {
            return !form().admission().needsToken();
        }
        return context.page()
                .map(page -> context.isOurs(page) || ownSites().anyMatch(page.origin()::equals))
                .orElse(true);
    }

    private Stream<String> ownSites() {
        return Stream.concat(
                        form().admission().origins().stream().map(Origin::pattern),
                        form().admission().pages().stream().map(WebAddress::origin))
                .flatMap(Diagnosis::twinsOf);
    }

    private Optional<Cause> movedSite() {
        return ownSites()
                .filter(site -> browser.site().equals(Optional.of(site)))
                .findFirst()
                .map(site -> new Cause(
                        "the site " + site + " is not among the form's origins",
                        "Add " + site + " to " + key("origins") + "."));
    }

    /** The same site with and without www, by http and by https. */
    private static Stream<String> twinsOf(String site) {
        String host = site.replaceFirst("^https?://(www\\.|\\*\\.)?", "");
        return Stream.of("https://", "https://www.", "http://", "http://www.").map(start -> start + host);
    }

    private Optional<Cause> causeOf(Violation violation) {
        return switch (violation.code()) {
            case "REQUIRED_FIELD_MISSING", "ACCEPTED" ->
                form().content()
                        .ruleKey(violation.field())
                        .filter(this::isMissingFromThePage)
                        .map(field -> new Cause(
                                "the page does not send the required field " + field,
                                "Give its input name=\"" + field + "\", or rename the rule under " + key("fields")
                                        + "."));
            case "NO_FILE_UPLOADS" -> Optional.of(unwantedFiles());
            case "UNKNOWN_FIELD" ->
                Optional.of(new Cause(
                        "the form is strict, and the page sends a field that has no rule",
                        "Add that field to " + key("fields") + ", or remove " + key("strict") + "."));
            default -> Optional.empty();
        };
    }

    /** A choice that was left open is the visitor's slip, unless some unknown field has come that may be the same one renamed. */
    private boolean isMissingFromThePage(String field) {
        FormContent content = form().content();
        FieldRules rules = content.rules(field);
        if (post == null || !(rules.has(CHOICE_RULES) || rules.wantFile() || content.isList(field))) {
            return true;
        }
        List<String> sent = Stream.concat(
                        content.answers(post.kept()).stream().map(Field::name),
                        post.uploads().stream().map(Upload::field))
                .toList();
        return !sent.contains(field)
                && sent.stream().anyMatch(name -> content.ruleKey(name).isEmpty() && !content.isList(name));
    }

    /** A widget that was not solved sends an empty answer. Version 3 has nothing to solve, so its answer is never empty. */
    private Optional<Cause> missingWidget() {
        CaptchaSettings captcha = form().spam().captcha();
        if (captcha == null || post == null) {
            return Optional.empty();
        }
        String field = captcha.provider().field();
        boolean absent = captcha.provider() == CaptchaSettings.Provider.RECAPTCHA_V3
                ? post.control(field).isEmpty()
                : !post.hasControl(field);
        return Optional.of(new Cause(
                        "the page sends no captcha answer in the field " + field,
                        "Put the widget inside the form element, as \"formferry snippet " + context.name()
                                + "\" shows it, or remove " + key("captcha") + "."))
                .filter(cause -> absent);
    }

    private Cause unwantedFiles() {
        return new Cause(
                "the page sends files, and the form takes none",
                "Set " + key("uploads") + " to true, or remove the file input.");
    }

    private static Cause sharedLimit(InetAddress proxy) {
        return new Cause(
                "all visitors come through one proxy and share one rate limit",
                "Add " + proxy.getHostAddress() + " to trusted-proxies, and have that proxy send X-Forwarded-For.",
                true);
    }

    private FormSettings form() {
        return context.settings();
    }

    private String key(String setting) {
        return "forms." + context.name() + "." + setting;
    }
}
