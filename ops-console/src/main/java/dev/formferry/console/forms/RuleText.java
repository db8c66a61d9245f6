package dev.formferry.console.forms;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FieldRules.Rule;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A field's rules as the editor shows them. A bar or a line break separates two rules, except within quotes or a pattern. */
final class RuleText {
    private static final Pattern RULE = Pattern.compile(
            "\\s*(?:not_)?regex:\\s*(?:([/#~%@!]).*?(?<!\\\\)\\1[a-zA-Z]*(?=\\s*(?:\\||$))|.*)|(?:\"[^\"]*+\"|[^|])++");

    private RuleText() {}

    static List<Rule> parse(String text) {
        return FieldRules.of(text.lines()
                        .flatMap(line -> RULE.matcher(line).results())
                        .map(MatchResult::group)
                        .toList())
                .rules();
    }

    /** A pattern gets a line of its own, since not every pattern shows where it ends. */
    static String show(List<Rule> rules) {
        StringBuilder text = new StringBuilder();
        String before = "";
        for (Rule rule : rules) {
            boolean pattern = rule.name().endsWith("regex");
            text.append(pattern && !text.isEmpty() ? "\n" : before);
            text.append(
                    pattern || !rule.argument().contains("|")
                            ? rule
                            : new Rule(rule.name(), commas(rule.parameters())));
            before = pattern ? "\n" : "|";
        }
        return text.toString();
    }

    /** The argument whose {@link Rule#parameters} are these. */
    static String commas(List<String> parameters) {
        return parameters.stream()
                .map(one -> one.matches("(?s).*[,|\"].*") ? '"' + one.replace("\"", "\"\"") + '"' : one)
                .collect(joining(","));
    }
}
