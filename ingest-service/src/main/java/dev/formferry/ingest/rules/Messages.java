package dev.formferry.ingest.rules;

import dev.formferry.ingest.refusal.Violation;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Words a failure. It uses the form's message for the field and rule, else the form's for the rule, else the built-in
 * one.
 */
public record Messages(FormSettings form) {

    /** For a check of a whole input that is not among its rules. */
    public Violation of(String input, String check, String code) {
        Values.Target whole = new Values.Target(input, input, Value.Absent.VALUE);
        return of(input, whole, check, code, new Rule.Failure(check, Map.of()));
    }

    Violation of(String key, Values.Target target, String rule, String code, Rule.Failure failure) {
        String label = Text.shorten(form.content().labels().getOrDefault(key, form.label(target.input())), 100);
        Map<String, String> placeholders = new HashMap<>(failure.placeholders());
        placeholders.put("attribute", label);
        placeholders.put("Attribute", Text.capitalize(label));
        String template = Stream.of(key + "." + rule, rule)
                .map(form.content().messages()::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseGet(() -> form.language().say("rule." + failure.message()));
        String message = Language.fill(template, placeholders);
        if (target.value() instanceof Value.Attached file && !target.name().equals(target.input())) {
            message = form.language()
                    .say("rule.oneFile", Map.of("file", file.upload().name(), "message", message));
        }
        return new Violation(target.name(), target.input(), code, message);
    }
}
