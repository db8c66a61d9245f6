package dev.formferry.ingest.rules;

import dev.formferry.model.text.Mailbox;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a value must look like. No pattern here can backtrack. */
final class FormatRules {
    private static final Pattern INTEGER = Pattern.compile("([+-]?+)(?=\\d)0*+(\\d{0,19}+)");
    private static final Pattern UUID_SYNTAX = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern URL_SYNTAX = Pattern.compile(
            "(\\p{Alpha}[\\p{Alnum}+.-]*+)://(?:[^\\s/?#@]++@)?+(?:[\\pL\\pN\\pM_][\\pL\\pN\\pM_.-]*+|\\[[\\p{XDigit}:.]++])(?::\\d{1,5}+)?+(?:[/?#][^\\s<>\"]*+)?+");
    private static final List<String> WEB_SCHEMES = List.of("http", "https", "ftp", "ftps");

    /** A tag, an unclosed one with an attribute, a comment or a declaration. An address in angle brackets is none. */
    private static final com.google.re2j.Pattern HTML = com.google.re2j.Pattern.compile(
            "(?i)</?[a-z][a-z0-9-]*(:[a-z]+)?([\\s/][^>]*)?>|<[a-z][a-z0-9-]*[\\s/]+[a-z-]+\\s*=|<!--|<!doctype|<!\\[cdata|<\\?(php|xml)");

    private FormatRules() {}

    static Rule string() {
        return Rule.onText(text -> true, "The :attribute field must be text.");
    }

    static Rule array() {
        return Rule.of(
                subject -> subject.value() instanceof Value.Items, "The :attribute field must be a list.", Map.of());
    }

    static Rule email(List<String> styles) {
        if (!List.of("rfc", "strict", "filter").containsAll(styles)) {
            throw new IllegalArgumentException("checks the syntax only; remove :" + String.join(",", styles));
        }
        return Rule.onText(Mailbox::isAddress, "The :attribute field must be a valid email address.");
    }

    static Rule url(List<String> schemes) {
        return Rule.onText(
                text -> {
                    Matcher url = URL_SYNTAX.matcher(text);
                    return url.matches()
                            && (schemes.isEmpty() ? WEB_SCHEMES : schemes)
                                    .contains(url.group(1).toLowerCase(Locale.ROOT));
                },
                "The :attribute field must be a full web address, such as https://example.com.");
    }

    static Rule integer() {
        return Rule.onText(
                text -> {
                    Matcher integer = INTEGER.matcher(text);
                    return integer.matches()
                            && new BigInteger(integer.group(1) + "0" + integer.group(2)).bitLength() < Long.SIZE;
                },
                "The :attribute field must be a whole number.");
    }

    static Rule numeric() {
        return Rule.onText(text -> Decimal.parse(text).isPresent(), "The :attribute field must be a number.");
    }

    static Rule truthValue() {
        return Rule.onText(text -> PresenceRules.truth(text).isPresent(), "The :attribute field must be yes or no.");
    }

    static Rule uuid() {
        return Rule.onText(UUID_SYNTAX.asMatchPredicate(), "The :attribute field must be a valid UUID.");
    }

    static Rule noHtml() {
        return Rule.of(
                subject -> subject.value()
                        .each()
                        .flatMap(item -> item.asText().stream())
                        .noneMatch(text ->
                                text.indexOf('<') >= 0 && HTML.matcher(text).find()),
                "The :attribute field must not contain HTML.",
                Map.of());
    }

    static Rule characters(List<String> only, String allowed, String inWords) {
        if (!List.of("ascii").containsAll(only)) {
            throw new IllegalArgumentException("takes no parameter but ascii");
        }
        Predicate<String> matches = Pattern.compile("[" + allowed + "]++").asMatchPredicate();
        return Rule.onText(
                matches.and(text -> only.isEmpty() || text.chars().allMatch(c -> c < 0x80)),
                "The :attribute field may contain only " + inWords + ".");
    }
}
