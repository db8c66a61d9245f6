package dev.formferry.ingest.reading;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.Typing;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Gives a value the spelling that its rules expect, where the visitor has typed the right thing in another. */
public final class Mending {
    private static final String[] IN_ASCII = {
        "email",
        "numeric",
        "integer",
        "decimal",
        "digits",
        "digits_between",
        "min_digits",
        "max_digits",
        "uuid",
        "date",
        "date_format",
        "after",
        "after_or_equal",
        "before",
        "before_or_equal",
        "date_equals"
    };
    private static final String[] AS_SEEN = {
        "regex",
        "not_regex",
        "url",
        "alpha",
        "alpha_num",
        "alpha_dash",
        "size",
        "starts_with",
        "ends_with",
        "in",
        "boolean",
        "accepted"
    };
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[+-]?+\\d*+,\\d++");
    private static final Pattern COMMA_OF_EITHER_KIND = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");

    /** A mark within such a class is named in order to forbid it. */
    private static final Pattern NEGATED_CLASS = Pattern.compile("\\[\\^(\\\\.|[^]\\\\])*+]");

    private static final String TWIN = "_confirmation";

    private Mending() {}

    /** {@code 1,500} is one and a half in Lisbon and fifteen hundred in London. */
    public static boolean isAmbiguous(String number) {
        return COMMA_OF_EITHER_KIND.matcher(number).matches();
    }

    static Field mend(Field field, FormContent form) {
        if (field.values().stream()
                .allMatch(value -> Text.isAscii(value)
                        && value.indexOf(',') < 0
                        && value.indexOf('\'') < 0
                        && value.indexOf('"') < 0)) {
            return field;
        }
        FieldRules rules = rulesOf(field.name(), form);
        Stream<String> mended = field.values().stream().map(value -> mend(value, rules));
        return new Field(field.name(), mended.toList(), field.list());
    }

    private static String mend(String value, FieldRules rules) {
        if (rules.find("in").filter(in -> in.parameters().contains(value)).isPresent()) {
            return value;
        }
        if (!rules.has(IN_ASCII)) {
            return withTheRulesQuotes(rules.has(AS_SEEN) ? Typing.visible(value) : value, rules);
        }
        String plain = Typing.plain(Typing.straight(value));
        return rules.has("numeric", "decimal") && DECIMAL_COMMA.matcher(plain).matches() && !isAmbiguous(plain)
                ? plain.replace(',', '.')
                : plain;
    }

    /** A visitor cannot tell the kinds of apostrophe apart, so the kind that the rules name is taken to be meant. */
    private static String withTheRulesQuotes(String value, FieldRules rules) {
        List<String> named = rules.rules().stream()
                .filter(rule -> rule.name().matches("regex|in|not_in|starts_with|ends_with"))
                .flatMap(rule -> rule.parameters().stream())
                .toList();
        if (named.isEmpty()) {
            return value;
        }
        String straight = Typing.straight(value);
        String allowed = NEGATED_CLASS
                .matcher(String.join("", named))
                .replaceAll("")
                .replace("\\x27", "'")
                .replace("\\x22", "\"");
        String withApostrophes = straighten(value, allowed, "'", Typing::straightApostrophes);
        return named.stream()
                .filter(choice -> Typing.straight(choice).equals(straight))
                .findFirst()
                .orElseGet(() -> straighten(withApostrophes, allowed, "\"", Typing::straightQuotes));
    }

    /** Only if the rules name the plain mark and none of its curly kinds. */
    private static String straighten(String value, String allowed, String mark, UnaryOperator<String> plain) {
        return allowed.contains(mark) && plain.apply(allowed).equals(allowed) ? plain.apply(value) : value;
    }

    /** The field's rules, plus the rules of the field that it must equal, so that both values are mended alike. */
    private static FieldRules rulesOf(String name, FormContent form) {
        FieldRules own = form.rules(name);
        Optional<String> original =
                own.find("same").map(FieldRules.Rule::argument).or(() -> twinOf(name, form));
        return new FieldRules(
                Stream.of(own, form.itemRules(name), original.map(form::rules).orElse(FieldRules.NONE))
                        .flatMap(rules -> rules.rules().stream())
                        .toList());
    }

    /** The field that this one confirms. */
    static Optional<String> twinOf(String name, FormContent form) {
        String path = FieldNames.path(name);
        if (!path.endsWith(TWIN)) {
            return Optional.empty();
        }
        String original = path.substring(0, path.length() - TWIN.length());
        return form.fields().keySet().stream()
                .filter(key -> FieldNames.matches(key, original))
                .findFirst()
                .filter(key -> form.rules(key).has("confirmed"));
    }
}
