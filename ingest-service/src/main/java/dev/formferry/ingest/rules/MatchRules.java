package dev.formferry.ingest.rules;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/** A value against a list of texts, or against another field. */
final class MatchRules {
    private MatchRules() {}

    static Rule in(List<String> choices) {
        Set<String> allowed = Set.copyOf(choices);
        return Rule.of(
                subject -> (subject.rules().has("array") || !(subject.value() instanceof Value.Items))
                        && subject.value()
                                .each()
                                .allMatch(item ->
                                        item.asText().filter(allowed::contains).isPresent()),
                "The selected :attribute is not one of the choices.",
                Map.of("values", String.join(", ", choices)));
    }

    static Rule notIn(List<String> choices) {
        Set<String> refused = Set.copyOf(choices);
        return Rule.of(
                subject -> subject.value()
                        .each()
                        .noneMatch(
                                item -> item.asText().filter(refused::contains).isPresent()),
                "The selected :attribute is not allowed.",
                Map.of("values", String.join(", ", choices)));
    }

    static Rule affix(List<String> affixes, BiPredicate<String, String> has, String verb) {
        return Rule.of(
                subject -> subject.textIs(text -> affixes.stream().anyMatch(affix -> has.test(text, affix))),
                "The :attribute field must " + verb + " with :values.",
                Map.of("values", String.join(" or ", affixes)));
    }

    static Rule confirmed() {
        return Rule.evenIfAbsent(Rule.of(
                subject -> subject.value().equals(subject.other(subject.name() + "_confirmation")),
                "The :attribute field and its confirmation do not match.",
                Map.of()));
    }

    static Rule same(List<String> other) {
        return Rule.evenIfAbsent(subject -> Rule.unless(
                subject.value().equals(subject.other(other.get(0))),
                "The :attribute field must match :other.",
                Map.of("other", subject.labels(other))));
    }

    static Rule different(List<String> others) {
        return subject -> Rule.unless(
                others.stream().map(subject::other).noneMatch(subject.value()::equals),
                "The :attribute field must differ from :other.",
                Map.of("other", subject.labels(others)));
    }
}
