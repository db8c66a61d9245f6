package dev.formferry.ingest.rules;

import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** One rule with its parameters in place. */
@FunctionalInterface
interface Rule {
    /** A rule that only tells other rules how to behave. */
    Rule MARKER = subject -> Optional.empty();

    Optional<Failure> check(Subject subject);

    /** Most rules have nothing to say about a field that is empty. */
    default boolean judgesAbsence() {
        return false;
    }

    /** @param message its key in the bundles, after {@code rule.}. A form's own message has the same placeholders */
    record Failure(String message, Map<String, String> placeholders) {}

    static Rule of(Predicate<Subject> holds, String message) {
        return of(holds, message, Map.of());
    }

    static Rule of(Predicate<Subject> holds, String message, Map<String, String> placeholders) {
        return subject -> unless(holds.test(subject), message, placeholders);
    }

    static Rule onText(Predicate<String> holds, String message) {
        return of(subject -> subject.textIs(holds), message);
    }

    static Optional<Failure> unless(boolean holds, String message, Map<String, String> placeholders) {
        return holds ? Optional.empty() : Optional.of(new Failure(message, placeholders));
    }

    static Rule evenIfAbsent(Rule rule) {
        return new Rule() {
            @Override
            public Optional<Failure> check(Subject subject) {
                return rule.check(subject);
            }

            @Override
            public boolean judgesAbsence() {
                return true;
            }
        };
    }
}
