package dev.formferry.ingest.rules;

import dev.formferry.model.fields.FieldNames;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/** A value against a list of texts, or against another field. */
final class MatchRules {
    static final Rule CONFIRMED = Rule.evenIfAbsent(Rule.of(
            subject -> subject.value().equals(subject.other(FieldNames.path(subject.name()) + "_confirmation")),
            "confirmed"));

    private MatchRules() {}

    static Rule in(List<String> choices) {
        Set<String> allowed = Set.copyOf(choices);
        return Rule.of(
                subject -> (subject.rules().has("array") || !(subject.value() instanceof Value.Items))
                        && subject.value().isOnlyText(allowed::contains),
                "in",
                Map.of("values", String.join(", ", choices)));
    }

    static Rule notIn(List<String> choices) {
        Set<String> refused = Set.copyOf(choices);
        return Rule.of(
                subject -> subject.value().texts().noneMatch(refused::contains),
                "not_in",
                Map.of("values", String.join(", ", choices)));
    }

    static Rule affix(List<String> affixes, BiPredicate<String, String> has, String message) {
        return subject -> Rule.unless(
                subject.textIs(text -> affixes.stream().anyMatch(affix -> has.test(text, affix))),
                message,
                Map.of("values", subject.either(affixes)));
    }

    static Rule same(List<String> other) {
        return Rule.evenIfAbsent(subject -> Rule.unless(
                subject.value().equals(subject.other(other.get(0))), "same", Map.of("other", subject.labels(other))));
    }

    static Rule different(List<String> others) {
        return subject -> Rule.unless(
                others.stream().map(subject::other).noneMatch(subject.value()::equals),
                "different",
                Map.of("other", subject.labels(others)));
    }

    /** A value must be unique among all values that the rule's key matches. On a list, the list's items must be unique. */
    static Rule distinct(List<String> options) {
        if (!List.of("strict", "ignore_case").containsAll(options)) {
            throw new IllegalArgumentException("takes no parameter but strict and ignore_case");
        }
        BiPredicate<String, String> same = options.contains("ignore_case") ? String::equalsIgnoreCase : String::equals;
        return Rule.of(subject -> isDistinct(subject, same), "distinct");
    }

    private static boolean isDistinct(Subject subject, BiPredicate<String, String> same) {
        List<String> all = subject.values().matching(subject.key()).stream()
                .flatMap(target -> target.value().texts())
                .toList();
        Predicate<String> isAlone =
                text -> all.stream().filter(other -> same.test(text, other)).count() == 1;
        return subject.value().texts().allMatch(isAlone);
    }
}
