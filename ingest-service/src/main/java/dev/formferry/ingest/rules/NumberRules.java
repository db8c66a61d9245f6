package dev.formferry.ingest.rules;

import dev.formferry.ingest.reading.Mending;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a number must look like. By now its digits are ASCII, and a comma that could only be a decimal one is a point. */
final class NumberRules {
    private static final Pattern WHOLE = Pattern.compile("([+-]?+)(?=\\d)0*+(\\d{0,19}+)");
    private static final Pattern PLACES = Pattern.compile("[+-]?+(?=\\.?\\d)\\d*+\\.?+(\\d*+)");
    private static final Pattern GROUPED = Pattern.compile("[+-]?\\d{1,3}(?:[,.' ]\\d{3}){1,8}(?:[.,]\\d{1,20})?");

    static final Rule INTEGER = number(NumberRules::isInteger, "integer", Map.of());
    static final Rule NUMERIC = number(text -> Decimal.parse(text).isPresent(), "numeric", Map.of());

    private NumberRules() {}

    static Rule decimal(List<String> places) {
        IntPredicate fits = between(places.get(0), places.get(places.size() - 1));
        Predicate<String> hasThePlaces = text -> {
            Matcher parts = PLACES.matcher(text);
            return parts.matches() && fits.test(parts.group(1).length());
        };
        return number(hasThePlaces, "decimal", Map.of("decimal", String.join("-", places)));
    }

    static Rule digits(String least, String most, String message) {
        IntPredicate fits = between(least, most);
        return Rule.of(
                subject -> subject.textIs(
                        text -> text.chars().allMatch(c -> c >= '0' && c <= '9') && fits.test(text.length())),
                message,
                Map.of("digits", least, "min", least, "max", most));
    }

    /** To a visitor 1,500 is a number, so the message says what is wrong with it. */
    private static Rule number(Predicate<String> holds, String message, Map<String, String> placeholders) {
        return subject -> {
            String text = subject.value().asText().orElse("");
            if (holds.test(text)) {
                return Optional.empty();
            }
            if (Mending.isAmbiguous(text) && !subject.rules().has("integer")) {
                return Rule.unless(
                        false, "comma", Map.of("whole", text.replace(",", ""), "fraction", text.replace(',', '.')));
            }
            boolean grouped =
                    GROUPED.matcher(text).matches() && Decimal.parse(text).isEmpty();
            return Rule.unless(false, grouped ? "grouped" : message, placeholders);
        };
    }

    private static boolean isInteger(String text) {
        Matcher integer = WHOLE.matcher(text);
        return integer.matches() && new BigInteger(integer.group(1) + "0" + integer.group(2)).bitLength() < Long.SIZE;
    }

    private static IntPredicate between(String least, String most) {
        Predicate<Decimal> fits = Decimal.range(Decimal.parameter(least), Decimal.parameter(most));
        return count -> fits.test(Decimal.of(count));
    }
}
