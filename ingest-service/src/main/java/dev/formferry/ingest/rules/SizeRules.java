package dev.formferry.ingest.rules;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How large a value may be: a number by its value, a text in characters, a list in items, a file in kilobytes. */
final class SizeRules {
    private SizeRules() {}

    /** @param kind which of a rule's messages fits */
    private record Size(Decimal amount, String kind) {}

    static Rule min(List<String> bound) {
        return within(Decimal.parameter(bound.get(0)), null, "min", Map.of("min", bound.get(0)));
    }

    static Rule max(List<String> bound) {
        return within(null, Decimal.parameter(bound.get(0)), "max", Map.of("max", bound.get(0)));
    }

    static Rule between(List<String> bounds) {
        Map<String, String> placeholders = Map.of("min", bounds.get(0), "max", bounds.get(1));
        return within(Decimal.parameter(bounds.get(0)), Decimal.parameter(bounds.get(1)), "between", placeholders);
    }

    static Rule size(List<String> size) {
        Decimal exactly = Decimal.parameter(size.get(0));
        return within(exactly, exactly, "size", Map.of("size", size.get(0)));
    }

    /** Against a number, or against another field of the same kind. */
    static Rule compared(String reference, IntPredicate order, String message) {
        Optional<Decimal> constant = Decimal.parse(reference);
        return subject -> {
            Value other = subject.other(reference);
            Optional<Decimal> mine = subject.value().asText().flatMap(Decimal::parse);
            Optional<Decimal> theirs = constant.or(() -> other.asText().flatMap(Decimal::parse));
            Map<String, String> value = Map.of("value", constant.isPresent() ? reference : subject.label(reference));
            if (mine.isPresent() && theirs.isPresent()) {
                return Rule.unless(order.test(mine.get().compareTo(theirs.get())), message, value);
            }
            if (constant.isPresent()
                    || subject.rules().wantNumber()
                    || (mine.isPresent() && !subject.rules().has("string"))) {
                return Rule.unless(false, mine.isPresent() && other.isPresent() ? "incomparable" : message, value);
            }
            boolean holds = other.getClass() == subject.value().getClass()
                    && order.test(sizeOf(subject.value(), false).amount.compareTo(sizeOf(other, false).amount));
            return Rule.unless(holds, message + ".size", value);
        };
    }

    private static Rule within(
            @Nullable Decimal least, @Nullable Decimal most, String message, Map<String, String> placeholders) {
        Predicate<Decimal> fits = Decimal.range(least, most);
        return subject -> {
            boolean asNumber = subject.rules().wantNumber();
            // The number rule already refuses a value that is not a number. A second message about its length would
            // confuse.
            if (asNumber && !subject.textIs(text -> Decimal.parse(text).isPresent())) {
                return Optional.empty();
            }
            Size size = sizeOf(subject.value(), asNumber);
            return Rule.unless(fits.test(size.amount), message + "." + size.kind, placeholders);
        };
    }

    private static Size sizeOf(Value value, boolean asNumber) {
        if (value instanceof Value.Items list) {
            return new Size(Decimal.of(list.items().size()), "list");
        }
        if (value instanceof Value.Attached file) {
            return new Size(Decimal.of(file.upload().size() / 1024.0), "file");
        }
        String text = value.asText().orElse("");
        return asNumber
                ? new Size(Decimal.parse(text).orElseThrow(), "number")
                : new Size(Decimal.of(text.codePointCount(0, text.length())), "text");
    }
}
