package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import jakarta.validation.Valid;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public record FormSettings(
        @Nullable String title,
        List<Mailbox> to,
        List<Mailbox> cc,
        List<Mailbox> bcc,
        @Nullable Mailbox from,
        @Nullable Template subject,
        Templates templates,
        @Default("none") Auth auth,
        List<Origin> origins,
        @Nullable WebAddress redirect,
        @Default("Your message has been sent.") String successMessage,
        @Default("false") boolean hosted,
        @Default("true") boolean enabled,
        @Nullable Instant closes,
        @Default("windows-1252") Charset charset,
        List<String> honeypot,
        Blocked blocked,
        @Nullable Rate rateLimit,
        @Nullable @Valid CaptchaSettings captcha,
        @Default("false") boolean uploads,
        @Default("15MiB") ByteSize uploadLimit,
        @Default("false") boolean strict,
        Map<String, FieldRules> fields,
        Map<String, String> labels,
        Map<String, String> messages) {
    private static final Rate DEFAULT_RATE = Rate.parse("10/min");

    public enum Auth {
        NONE,
        TOKEN
    }

    /** Replacements for the mail's two parts and for the two pages. */
    public record Templates(
            @Nullable TemplateFile text,
            @Nullable TemplateFile html,
            @Nullable TemplateFile thanks,
            @Nullable TemplateFile error) {}

    /** @param senders addresses, or domains with their subdomains */
    public record Blocked(List<String> words, List<String> senders) {}

    /** A site's own server posts for all its visitors from one address, so a token form has no limit by default. */
    public Rate effectiveRateLimit() {
        return requireNonNullElse(rateLimit, auth == Auth.TOKEN ? Rate.NONE : DEFAULT_RATE);
    }

    public boolean takesFiles() {
        return uploads || fields.values().stream().anyMatch(FieldRules::wantFile);
    }

    public boolean isOpen(Instant now) {
        return enabled && (closes == null || now.isBefore(closes));
    }

    public FieldRules rules(String field) {
        return fields.getOrDefault(field, FieldRules.NONE);
    }

    /** What a field is called in a sentence. */
    public String label(String field) {
        return labels.getOrDefault(field, Text.words(field));
    }

    public String titleOr(String name) {
        return title != null ? title : Text.capitalize(Text.words(name.replace('-', ' ')));
    }
}
