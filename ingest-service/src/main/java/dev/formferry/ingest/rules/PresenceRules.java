package dev.formferry.ingest.rules;

import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/** Whether a field must be filled in. */
final class PresenceRules {
    static final Rule REQUIRED = requiredWhen(subject -> true, "required", List.of());
    static final Rule FILLED = requiredWhen(subject -> subject.values().wasSent(subject.name()), "filled", List.of());
    static final Rule PRESENT =
            requiredWhen(subject -> !subject.values().wasSent(subject.name()), "present", List.of());
    static final Rule PROHIBITED = Rule.of(subject -> false, "prohibited");
    static final Rule ACCEPTED = Rule.evenIfAbsent(Rule.onText(PresenceRules::isYes, "accepted"));

    private PresenceRules() {}

    static Rule requiredIf(List<String> parameters) {
        BiPredicate<Subject, Boolean> holds =
                (subject, matches) -> subject.value().isPresent()
                        || !matches
                        || !subject.other(parameters.get(0)).isPresent();
        return dependingOn(parameters, holds, "required_if");
    }

    static Rule requiredUnless(List<String> parameters) {
        return dependingOn(parameters, (subject, matches) -> subject.value().isPresent() || matches, "required_unless");
    }

    static Rule acceptedIf(List<String> parameters) {
        return dependingOn(
                parameters, (subject, matches) -> !matches || subject.textIs(PresenceRules::isYes), "accepted_if");
    }

    static Rule requiredWith(List<String> others) {
        return requiredWhen(subject -> countFilled(subject, others) > 0, "required_with", others);
    }

    static Rule requiredWithAll(List<String> others) {
        return requiredWhen(subject -> countFilled(subject, others) == others.size(), "required_with_all", others);
    }

    static Rule requiredWithout(List<String> others) {
        return requiredWhen(subject -> countFilled(subject, others) < others.size(), "required_without", others);
    }

    static Rule requiredWithoutAll(List<String> others) {
        return requiredWhen(subject -> countFilled(subject, others) == 0, "required_without_all", others);
    }

    /** What browsers and scripts send for yes and for no. */
    static Optional<Boolean> truth(String text) {
        return switch (Text.lowerCase(text)) {
            case "1", "true", "on", "yes" -> Optional.of(true);
            case "0", "false", "off", "no" -> Optional.of(false);
            default -> Optional.empty();
        };
    }

    private static boolean isYes(String text) {
        return truth(text).orElse(false);
    }

    private static long countFilled(Subject subject, List<String> others) {
        return others.stream().filter(other -> subject.other(other).isPresent()).count();
    }

    private static Rule requiredWhen(Predicate<Subject> condition, String message, List<String> others) {
        return Rule.evenIfAbsent(subject -> subject.value().isPresent() || !condition.test(subject)
                ? Optional.empty()
                : Rule.unless(
                        false, message, Map.of("other", subject.labels(others), "values", subject.labels(others))));
    }

    /**
     * @param parameters another field, and values
     * @param holds is told whether the other field has one of the values
     */
    private static Rule dependingOn(List<String> parameters, BiPredicate<Subject, Boolean> holds, String message) {
        String other = parameters.get(0);
        List<String> values = parameters.subList(1, parameters.size());
        return Rule.evenIfAbsent(subject -> {
            String either = subject.either(values);
            Map<String, String> placeholders = Map.of("other", subject.label(other), "values", either, "value", either);
            return Rule.unless(holds.test(subject, isOneOf(subject, other, values)), message, placeholders);
        });
    }

    private static boolean isOneOf(Subject subject, String field, List<String> values) {
        Value other = subject.other(field);
        if (!other.isPresent()) {
            return values.stream().anyMatch("null"::equalsIgnoreCase);
        }
        boolean yesOrNo = subject.form().content().rules(field).has("boolean", "accepted");
        Predicate<String> meansOne = text -> truth(text).isPresent()
                && values.stream().map(PresenceRules::truth).anyMatch(truth(text)::equals);
        return other.texts().anyMatch(text -> values.contains(text) || (yesOrNo && meansOne.test(text)));
    }
}
