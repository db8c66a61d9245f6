package dev.formferry.model.config;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The rules of one field as they are written. Ingest gives them their meaning. */
public record FieldRules(List<Rule> rules) {
    public static final FieldRules NONE = new FieldRules(List.of());

    /** @param argument all that follows the colon */
    public record Rule(String name, String argument) {
        private static final Pattern PARAMETER =
                Pattern.compile("\\G(?:^|,)\\s*(?:\"((?:[^\"]|\"\")*+)\"\\s*(?=,|$)|([^,]*))");

        public static Rule parse(String text) {
            String[] parts = text.split(":", 2);
            return new Rule(parts[0].strip(), parts.length == 2 ? parts[1].strip() : "");
        }

        /** The argument as a CSV line: {@code "Yes, please",No} is two. */
        public List<String> parameters() {
            return argument.isEmpty()
                    ? List.of()
                    : PARAMETER
                            .matcher(argument)
                            .results()
                            .map(found -> found.group(1) != null
                                    ? found.group(1).replace("\"\"", "\"")
                                    : found.group(2).strip())
                            .toList();
        }

        @Override
        public String toString() {
            return argument.isEmpty() ? name : name + ":" + argument;
        }
    }

    /** Reads {@code required|max:100}. */
    public static FieldRules parse(String text) {
        return of(List.of(text.split("\\|", -1)));
    }

    public static FieldRules of(List<String> rules) {
        return new FieldRules(
                rules.stream().filter(rule -> !rule.isBlank()).map(Rule::parse).toList());
    }

    /** A loop, since each post asks this some dozen times, and a stream for each would be a twentieth of its garbage. */
    public boolean has(String... names) {
        List<String> wanted = Arrays.asList(names);
        for (Rule rule : rules) {
            if (wanted.contains(rule.name)) {
                return true;
            }
        }
        return false;
    }

    public boolean wantNumber() {
        return has("numeric", "integer", "decimal");
    }

    public Optional<Rule> find(String name) {
        return rules.stream().filter(rule -> rule.name.equals(name)).findFirst();
    }

    public boolean wantFile() {
        return has("file", "image", "mimes", "mimetypes", "extensions");
    }

    @Override
    public String toString() {
        return rules.stream().map(Rule::toString).collect(joining("|"));
    }
}
