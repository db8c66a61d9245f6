package dev.formferry.ingest.rules;

import dev.formferry.model.text.Domains;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a value must look like. No pattern here can backtrack. */
final class FormatRules {
    private static final List<String> EMAIL_STYLES =
            List.of("rfc", "strict", "filter", "filter_unicode", "dns", "spoof");
    private static final Pattern ENDING = Pattern.compile("(?i)\\.([a-z]{2,}+|xn--[a-z0-9-]++)$");
    private static final Pattern UUID_SYNTAX = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern URL_SYNTAX = Pattern.compile(
            "(\\p{Alpha}[\\p{Alnum}+.-]*+)://(?:[^\\s/?#@]++@)?+(?:[\\pL\\pN\\pM_][\\pL\\pN\\pM_.-]*+|\\[[\\p{XDigit}:.]++])(?::\\d{1,5}+)?+(?:[/?#][^\\s<>\"]*+)?+");
    private static final List<String> WEB_SCHEMES = List.of("http", "https", "ftp", "ftps");

    /** A tag, an unclosed one with an attribute, a comment or a declaration. An address in angle brackets is none. */
    private static final com.google.re2j.Pattern HTML = com.google.re2j.Pattern.compile(
            "(?i)</?[a-z][a-z0-9-]*(:[a-z]+)?([\\s/][^>]*)?>|<[a-z][a-z0-9-]*[\\s/]+[a-z-]+\\s*=|<!--|<!doctype|<!\\[cdata|<\\?(php|xml)");

    static final Rule STRING = Rule.onText(text -> true, "string");
    static final Rule ARRAY = Rule.of(subject -> subject.value() instanceof Value.Items, "array");
    static final Rule TRUTH_VALUE =
            Rule.onText(text -> PresenceRules.truth(text).isPresent(), "boolean");
    static final Rule UUID = Rule.onText(UUID_SYNTAX.asMatchPredicate(), "uuid");
    static final Rule LOWER_CASE =
            Rule.onText(text -> text.codePoints().allMatch(c -> Character.toLowerCase(c) == c), "lowercase");
    static final Rule UPPER_CASE =
            Rule.onText(text -> text.codePoints().allMatch(c -> Character.toUpperCase(c) == c), "uppercase");

    private FormatRules() {}

    static Rule email(List<String> styles) {
        if (!EMAIL_STYLES.containsAll(styles)) {
            throw new IllegalArgumentException("takes only the styles " + String.join(", ", EMAIL_STYLES));
        }
        // No mail can go to a domain that has no ASCII form. The standard allows robin@gmail, but nobody can answer it.
        return Rule.onText(
                text -> Mailbox.isAddress(text)
                        && Domains.ascii(text.substring(text.lastIndexOf('@') + 1))
                                .filter(domain -> styles.equals(List.of("rfc"))
                                        || ENDING.matcher(domain).find())
                                .isPresent(),
                "email");
    }

    static Rule url(List<String> schemes) {
        List<String> allowed = schemes.isEmpty() ? WEB_SCHEMES : schemes;
        Predicate<String> isUrl = text -> {
            Matcher url = URL_SYNTAX.matcher(text);
            return url.matches() && allowed.contains(url.group(1).toLowerCase(Locale.ROOT));
        };
        return Rule.onText(isUrl, "url");
    }

    static Rule noHtml() {
        Predicate<String> hasHtml =
                text -> text.indexOf('<') >= 0 && HTML.matcher(text).find();
        return Rule.of(subject -> subject.value().texts().noneMatch(hasHtml), "no_html");
    }

    static Rule characters(List<String> only, String allowed, String message) {
        if (!List.of("ascii").containsAll(only)) {
            throw new IllegalArgumentException("takes no parameter but ascii");
        }
        Predicate<String> matches = Pattern.compile("[" + allowed + "]++").asMatchPredicate();
        return Rule.onText(matches.and(text -> only.isEmpty() || Text.isAscii(text)), message);
    }
}
