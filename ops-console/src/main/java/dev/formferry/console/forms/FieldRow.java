package dev.formferry.console.forms;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FieldRules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * One field as the editor's controls have it.
 *
 * @param kind one of {@link #KINDS}
 * @param choices one on each line
 * @param rules all that the other controls do not say, as {@link RuleText}
 */
public record FieldRow(String kind, String choices, boolean required, String rules) {
    /** What each kind is called, by the name of its rule. */
    public static final Map<String, String> KINDS = kinds(
            "",
            "Text",
            "email",
            "E-mail address",
            "url",
            "Web address",
            "numeric",
            "Number",
            "integer",
            "Whole number",
            "date",
            "Date",
            "in",
            "Choice",
            "boolean",
            "Yes or no",
            "accepted",
            "Consent box",
            "file",
            "File",
            "image",
            "Picture");

    private static final Rule REQUIRED = new Rule("required", "");

    /** @param value a field's rules, as a text or as a list */
    static FieldRow of(JsonNode value) {
        List<Rule> rest = new ArrayList<>(rulesIn(value));
        Optional<Rule> choices =
                rest.stream().filter(rule -> rule.name().equals("in")).findFirst();
        choices.ifPresent(rest::remove);
        Optional<Rule> kind =
                rest.stream().filter(rule -> KINDS.containsKey(rule.toString())).findFirst();
        kind.ifPresent(rest::remove);
        boolean required = rest.remove(REQUIRED);
        return new FieldRow(
                kind.or(() -> choices).map(Rule::name).orElse(""),
                String.join("\n", choices.map(Rule::parameters).orElse(List.of())),
                required,
                RuleText.show(rest));
    }

    private static List<Rule> rulesIn(JsonNode value) {
        return (value.isArray()
                        ? FieldRules.of(
                                value.valueStream().map(JsonNode::asString).toList())
                        : FieldRules.parse(value.asString("")))
                .rules();
    }

    boolean lacksItsChoices() {
        return kind.equals("in") && choices.isBlank();
    }

    /** Whoever turns a choice into a text means to drop its choices, unless they have just typed them. */
    FieldRow after(FieldRow before) {
        return before.kind.equals("in") && !kind.equals("in") && choices.equals(before.choices)
                ? new FieldRow(kind, "", required, rules)
                : this;
    }

    /** The rules as a list, in which a bar is no separator. */
    List<String> toRules() {
        List<String> lines = choices.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        return Stream.of(
                        Stream.of(REQUIRED).filter(rule -> required),
                        Stream.of(new Rule(kind, "")).filter(rule -> !kind.isEmpty() && !kind.equals("in")),
                        Stream.of(new Rule("in", RuleText.commas(lines))).filter(rule -> !lines.isEmpty()),
                        RuleText.parse(rules).stream())
                .flatMap(some -> some)
                .distinct()
                .map(Rule::toString)
                .toList();
    }

    private static Map<String, String> kinds(String... pairs) {
        Map<String, String> kinds = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            kinds.put(pairs[i], pairs[i + 1]);
        }
        return Collections.unmodifiableMap(kinds);
    }
}
