package dev.formferry.ingest.rules;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.config.reading.Mistakes;
import dev.formferry.model.text.Spelling;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds unknown rules and wrong parameters when the configuration is read. */
public final class RuleCheck implements ConfigCheck {
    @Override
    public void check(Config config, Mistakes mistakes) {
        config.forms().forEach((name, form) -> {
            String start = "forms." + name + ".fields.";
            form.content().fields().forEach((field, rules) -> checkField(start + field, field, rules, mistakes));
            Set<String> known = new HashSet<>(Catalog.names());
            known.addAll(List.of("strict", "uploads"));
            for (String key : form.content().messages().keySet()) {
                String rule = key.substring(key.lastIndexOf('.') + 1);
                if (!known.contains(rule)) {
                    mistakes.add(
                            "forms." + name + ".messages." + key,
                            "a message's key must be \"rule\" or \"field.rule\", and \"" + rule + "\" is not a rule. "
                                    + Spelling.suggest(rule, known));
                }
            }
        });
    }

    private static void checkField(String key, String field, FieldRules rules, Mistakes mistakes) {
        if (field.endsWith("[]")) {
            mistakes.add(key, "write the name without [], and add the rule array");
        }
        if (rules.has("unique") && (field.contains(".*.") || rules.wantFile())) {
            mistakes.add(key, "the rule unique works on a text field or a list of texts");
        }
        for (FieldRules.Rule rule : rules.rules()) {
            try {
                Catalog.compile(rule, rules);
                whatIsNotDone(rule).ifPresent(warning -> mistakes.warn(key, warning));
            } catch (IllegalArgumentException mistake) {
                mistakes.add(key, String.valueOf(mistake.getMessage()));
                // What follows a pattern that was cut at its | is not a rule.
                if (rule.name().endsWith("regex")) {
                    return;
                }
            }
        }
    }

    /** A warning for a rule that is accepted so that Laravel's rules can be pasted, but that does less than in Laravel. */
    private static Optional<String> whatIsNotDone(FieldRules.Rule rule) {
        List<String> parameters = rule.parameters();
        if (rule.name().equals("email") && (parameters.contains("dns") || parameters.contains("spoof"))) {
            return Optional.of(rule + " checks the syntax only: DNS is not asked, and look-alike letters pass");
        }
        if (rule.name().equals("unique") && !parameters.isEmpty()) {
            return Optional.of(rule + " knows no table " + parameters.get(0)
                    + ": it refuses only values that this form has accepted");
        }
        return Optional.empty();
    }
}
