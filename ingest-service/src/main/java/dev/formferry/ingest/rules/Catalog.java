package dev.formferry.ingest.rules;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.text.Spelling;
import dev.formferry.model.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** Every rule by its name, with the number of parameters that it takes. */
final class Catalog {
    private static final int ANY = Integer.MAX_VALUE;
    private static final Map<String, BiFunction<FieldRules.Rule, FieldRules, Rule>> RULES = new HashMap<>();

    /** Laravel's rules, and its popular packages', that need what Formferry does not have. */
    private static final Map<String, String> IN_THEIR_PLACE = Map.of(
            "captcha|recaptcha.*|hcaptcha|turnstile", "Remove this field, and set the form's captcha instead",
            "honeypot|honeytime", "Remove this field, and list its name in the form's honeypot setting",
            "exists|enum", "Formferry has no database to ask: list the values with in:a,b,c",
            "active_url", "Formferry does not look up addresses that visitors type: use url",
            "current_password|password", "Visitors have no accounts: to let only your own server post, set auth: token",
            "phone", "Use regex:/^[0-9+() -]+$/",
            "dimensions", "Formferry does not measure pictures: use image with max");

    static {
        plain("sometimes", Rule.MARKER);
        plain("nullable", Rule.MARKER);
        plain("bail", Rule.MARKER);
        // It needs Kafka, so UniqueValues checks it.
        taking("unique", 0, ANY, table -> Rule.MARKER);
        plain("required", PresenceRules.REQUIRED);
        taking("required_if", 2, ANY, PresenceRules::requiredIf);
        taking("required_unless", 2, ANY, PresenceRules::requiredUnless);
        taking("required_with", 1, ANY, PresenceRules::requiredWith);
        taking("required_without", 1, ANY, PresenceRules::requiredWithout);
        taking("required_with_all", 1, ANY, PresenceRules::requiredWithAll);
        taking("required_without_all", 1, ANY, PresenceRules::requiredWithoutAll);
        taking("accepted_if", 2, ANY, PresenceRules::acceptedIf);
        plain("filled", PresenceRules.FILLED);
        plain("present", PresenceRules.PRESENT);
        plain("prohibited", PresenceRules.PROHIBITED);
        plain("accepted", PresenceRules.ACCEPTED);
        plain("string", FormatRules.STRING);
        plain("array", FormatRules.ARRAY);
        taking("email", 0, ANY, FormatRules::email);
        taking("url", 0, ANY, FormatRules::url);
        plain("lowercase", FormatRules.LOWER_CASE);
        plain("uppercase", FormatRules.UPPER_CASE);
        plain("boolean", FormatRules.TRUTH_VALUE);
        plain("uuid", FormatRules.UUID);
        plain("no_html", FormatRules.noHtml());
        taking("alpha", 0, 1, only -> FormatRules.characters(only, "\\pL\\pM", "alpha"));
        taking("alpha_num", 0, 1, only -> FormatRules.characters(only, "\\pL\\pM\\pN", "alpha_num"));

        taking("alpha_dash", 0, 1, only -> FormatRules.characters(only, "\\pL\\pM\\pN_-", "alpha_dash"));

        plain("integer", NumberRules.INTEGER);
        plain("numeric", NumberRules.NUMERIC);
        taking("decimal", 1, 2, NumberRules::decimal);
        taking("digits", 1, 1, count -> NumberRules.digits(count.get(0), count.get(0), "digits"));
        taking("digits_between", 2, 2, count -> NumberRules.digits(count.get(0), count.get(1), "digits_between"));
        taking("min_digits", 1, 1, count -> NumberRules.digits(count.get(0), String.valueOf(ANY), "min_digits"));
        taking("max_digits", 1, 1, count -> NumberRules.digits("0", count.get(0), "max_digits"));
        taking("min", 1, 1, SizeRules::min);
        taking("max", 1, 1, SizeRules::max);
        taking("between", 2, 2, SizeRules::between);
        taking("size", 1, 1, SizeRules::size);
        comparingSizes("gt", order -> order > 0);
        comparingSizes("gte", order -> order >= 0);
        comparingSizes("lt", order -> order < 0);
        comparingSizes("lte", order -> order <= 0);
        taking("in", 1, ANY, MatchRules::in);
        taking("not_in", 1, ANY, MatchRules::notIn);
        taking("starts_with", 1, ANY, starts -> MatchRules.affix(starts, String::startsWith, "starts_with"));
        taking("ends_with", 1, ANY, ends -> MatchRules.affix(ends, String::endsWith, "ends_with"));
        plain("confirmed", MatchRules.CONFIRMED);
        taking("same", 1, 1, MatchRules::same);
        taking("different", 1, ANY, MatchRules::different);
        taking("distinct", 0, 2, MatchRules::distinct);
        RULES.put("regex", (rule, beside) -> PatternRules.regex(rule.argument(), true));
        RULES.put("not_regex", (rule, beside) -> PatternRules.regex(rule.argument(), false));
        plain("date", DateRules.DATE);
        taking("date_format", 1, ANY, DateRules::format);
        comparingDates("after", order -> order > 0);
        comparingDates("after_or_equal", order -> order >= 0);
        comparingDates("before", order -> order < 0);
        comparingDates("before_or_equal", order -> order <= 0);
        comparingDates("date_equals", order -> order == 0);
        plain("file", FileRules.FILE);
        plain("image", FileRules.IMAGE);
        taking("mimes", 1, ANY, FileRules::mimes);
        taking("mimetypes", 1, ANY, FileRules::mimeTypes);
        taking("extensions", 1, ANY, FileRules::extensions);
    }

    private Catalog() {}

    /** @throws IllegalArgumentException for an unknown rule or a wrong parameter */
    static Rule compile(FieldRules.Rule written, FieldRules beside) {
        var maker = RULES.get(written.name());
        if (maker == null) {
            throw new IllegalArgumentException(IN_THEIR_PLACE.entrySet().stream()
                    .filter(rule -> written.name().matches(rule.getKey()))
                    .findFirst()
                    .map(rule -> "the rule " + written.name() + " cannot work here. " + rule.getValue())
                    .orElseGet(() -> "unknown rule \"" + written.name() + "\". "
                            + Spelling.suggest(written.name(), RULES.keySet())));
        }
        try {
            return maker.apply(written, beside);
        } catch (IllegalArgumentException mistake) {
            throw new IllegalArgumentException("the rule " + written.name() + " " + mistake.getMessage(), mistake);
        }
    }

    static Set<String> names() {
        return RULES.keySet();
    }

    private static void plain(String name, Rule rule) {
        taking(name, 0, 0, none -> rule);
    }

    private static void comparingSizes(String name, IntPredicate order) {
        taking(name, 1, 1, other -> SizeRules.compared(other.get(0), order, name));
    }

    private static void comparingDates(String name, IntPredicate order) {
        RULES.put(
                name,
                (written, beside) ->
                        DateRules.compared(parameters(written, 1, 1).get(0), beside, order, name));
    }

    private static void taking(String name, int least, int most, Function<List<String>, Rule> maker) {
        RULES.put(name, (written, beside) -> maker.apply(parameters(written, least, most)));
    }

    private static List<String> parameters(FieldRules.Rule written, int least, int most) {
        List<String> parameters = written.parameters();
        if (parameters.size() < least || parameters.size() > most) {
            boolean tooFew = parameters.size() < least;
            String bound = least == most ? "" : tooFew ? "at least " : "at most ";
            throw new IllegalArgumentException(
                    most == 0
                            ? "takes no parameter"
                            : "takes " + bound + Text.count(tooFew ? least : most, "parameter") + " after a colon");
        }
        return parameters;
    }
}
