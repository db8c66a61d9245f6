package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.fields.ForeignSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

public record FormSettings(
        @Inherited ZoneId timeZone,
        @Inherited Language language,
        @Nullable String title,
        List<Mailbox> to,
        List<Mailbox> cc,
        List<Mailbox> bcc,
        @Nullable Mailbox from,
        @Nullable String replyField,
        List<Route> routes,
        @Nullable @Valid AutoReply autoReply,
        List<@Valid Webhook> webhooks,
        @Default("false") boolean storeOnly,
        @Nullable Lifespan retention,
        @Nullable Template subject,
        Templates templates,
        @Default("none") Auth auth,
        List<Origin> origins,
        @Nullable WebAddress redirect,
        @Nullable String successMessage,
        @Nullable String closedMessage,
        @Nullable String button,
        @Default("false") boolean hosted,
        @Default("true") boolean enabled,
        @Nullable Instant closes,
        @Nullable Charset charset,
        List<String> honeypot,
        Blocked blocked,
        @Nullable Rate rateLimit,
        @Nullable @Valid CaptchaSettings captcha,
        @Default("false") boolean uploads,
        @Default("15MiB") ByteSize uploadLimit,
        @Default("50") @Min(1) @Max(FormSettings.MOST_FILES) int uploadCount,
        @Default("false") boolean strict,
        Map<String, FieldRules> fields,
        Map<String, String> labels,
        Map<String, String> messages,
        List<Mailbox> viewers,
        @Default("true") boolean spamFilter,
        List<WebAddress> pages,
        @Default("false") boolean keepIp,
        @Nullable AkismetSettings akismet,
        @Default("true") boolean spamLink,
        @Default("true") boolean autoSubmitted) {
    /** The names of this many files fit in a Kafka record, beside the most text that a post may hold. */
    public static final int MOST_FILES = 200;

    private static final Rate DEFAULT_RATE = Rate.parse("10/min");

    private static final Limit REPLIES_TO_STRANGERS = new Limit(100);
    private static final Charset USUAL_CHARSET = Charset.forName("windows-1252");
    private static final Pattern WITHIN_A_NAME = Pattern.compile("(?<=\\pL)[.-](?=[\\pL\\d])|(?<=\\d)\\.(?=\\pL)");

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

    /**
     * Off unless it is set.
     *
     * @param message the text itself, for a form that has no file to name under {@code text}
     * @param perDay how many one address may get in 24 hours, from all forms together
     * @param maxPerDay how many the form may send in 24 hours, to all addresses together
     */
    public record AutoReply(
            @Nullable Template subject,
            @Nullable TemplateFile text,
            @Nullable TemplateFile html,
            @Nullable Mailbox from,
            @Nullable Mailbox replyTo,
            @Default("3") @Min(1) @Max(20) int perDay,
            @Nullable Template message,
            @Nullable Limit maxPerDay) {}

    /** @param senders addresses, or domains with their subdomains */
    public record Blocked(List<String> words, List<String> senders) {}

    /** A site's own server posts for all its visitors from one address, so a token form has no limit by default. */
    public Rate effectiveRateLimit() {
        return requireNonNullElse(rateLimit, auth == Auth.TOKEN ? Rate.NONE : DEFAULT_RATE);
    }

    /** Whether a bot can post to it as often as it likes. */
    public boolean isUnguarded() {
        return captcha == null && auth == Auth.NONE;
    }

    /** How many auto-replies it may send in 24 hours. */
    public Limit repliesPerDay() {
        return Optional.ofNullable(autoReply)
                .map(AutoReply::maxPerDay)
                .orElse(isUnguarded() ? REPLIES_TO_STRANGERS : Limit.NONE);
    }

    /** This form as it speaks to a visitor whose page has chosen a language. */
    public FormSettings in(Language chosen) {
        return chosen.equals(language)
                ? this
                : new FormSettings(
                        timeZone,
                        chosen,
                        title,
                        to,
                        cc,
                        bcc,
                        from,
                        replyField,
                        routes,
                        autoReply,
                        webhooks,
                        storeOnly,
                        retention,
                        subject,
                        templates,
                        auth,
                        origins,
                        redirect,
                        successMessage,
                        closedMessage,
                        button,
                        hosted,
                        enabled,
                        closes,
                        charset,
                        honeypot,
                        blocked,
                        rateLimit,
                        captcha,
                        uploads,
                        uploadLimit,
                        uploadCount,
                        strict,
                        fields,
                        labels,
                        messages,
                        viewers,
                        spamFilter,
                        pages,
                        keepIp,
                        akismet,
                        spamLink,
                        autoSubmitted);
    }

    /** The first route that matches, or else the form's own recipients. */
    public Route routeFor(Submission submission) {
        return routes.stream()
                .filter(route -> route.matches(submission))
                .findFirst()
                .orElseGet(() -> new Route(Map.of(), to, cc, bcc));
    }

    public Mailbox senderBy(MailSettings relay) {
        return requireNonNullElse(from, relay.sender());
    }

    /** Whether any field has this rule. */
    public boolean uses(String rule) {
        for (FieldRules rules : fields.values()) {
            if (rules.has(rule)) {
                return true;
            }
        }
        return false;
    }

    public boolean takesFiles() {
        return uploads || fields.values().stream().anyMatch(FieldRules::wantFile);
    }

    public boolean isOpen(Instant now) {
        return enabled && (closes == null || now.isBefore(closes));
    }

    @Override
    public String successMessage() {
        return successMessage != null ? successMessage : language.say("page.sent");
    }

    @Override
    public Charset charset() {
        return requireNonNullElse(charset, USUAL_CHARSET);
    }

    /** Otherwise {@link #charset} is a guess. */
    public boolean namesItsCharset() {
        return charset != null;
    }

    /** The key of the rules that a name falls under, whether either is spelled with dots or with brackets. */
    public Optional<String> ruleKey(String field) {
        return keyIn(fields, field);
    }

    public FieldRules rules(String field) {
        return ruleKey(field).map(fields::get).orElse(FieldRules.NONE);
    }

    /** The rules for each of a list's items. */
    public FieldRules itemRules(String field) {
        return rules(field + ".*");
    }

    public boolean isList(String field) {
        return rules(field).has("array") || ruleKey(field + ".*").isPresent();
    }

    /** Whether it is another service's setting. A rule or a label makes a field the form's own, whatever its name. */
    public boolean isForeignSetting(String field) {
        return ForeignSettings.include(field) && ruleKey(field).isEmpty() && !labels.containsKey(field);
    }

    /** The fields that a person wants to read. */
    public List<Field> answers(List<Field> all) {
        return all.stream().filter(field -> !isForeignSetting(field.name())).toList();
    }

    /** What a field is called in a sentence. */
    public String label(String field) {
        return ownLabel(field).orElseGet(() -> FieldNames.words(field));
    }

    /** What a field is called above its value. */
    public String heading(String field) {
        return Text.capitalize(ownLabel(field)
                .orElseGet(() -> WITHIN_A_NAME.matcher(FieldNames.words(field)).replaceAll(" ")));
    }

    private Optional<String> ownLabel(String field) {
        return keyIn(labels, field)
                .map(labels::get)
                .or(() -> Optional.ofNullable(language.messages().get("label." + field)));
    }

    private static Optional<String> keyIn(Map<String, ?> byField, String field) {
        if (byField.containsKey(field)) {
            return Optional.of(field);
        }
        if (field.indexOf('[') >= 0 || field.indexOf('.') >= 0) {
            for (String key : byField.keySet()) {
                if (FieldNames.matches(key, field)) {
                    return Optional.of(key);
                }
            }
        }
        return Optional.empty();
    }

    public String titleOr(String name) {
        return title != null ? title : Text.capitalize(FieldNames.words(name.replace('-', ' ')));
    }

    /** What one of a field's choices is called. Its label has the key {@code field.value}. */
    public String choice(String field, String value) {
        return labels.getOrDefault(
                field + "." + value, labels.getOrDefault(FieldNames.path(field) + "." + value, value));
    }
}
