package dev.formferry.model.config.reading;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;
import tools.jackson.databind.JsonNode;

/** Parses YAML into nodes, which keep their lines and leave every value as text: {@code no} is not {@code false}. */
final class YamlFile {
    private static final Pattern ESCAPE = Pattern.compile("\\\\.");

    private YamlFile() {}

    /** Parses the whole file. If the file has a syntax error, parses only the lines of one top-level section. */
    static Node parseFor(String section, Path file, String text) {
        try {
            return parse(file, text);
        } catch (Problem mistake) {
            Matcher lines = Pattern.compile("(?m)^" + section + ":.*+(\\n([ \\t#].*+)?$)*+")
                    .matcher(text);
            if (lines.find()) {
                // Blank lines replace the text before the section, so that line numbers stay right.
                return parse(file, text.substring(0, lines.start()).replaceAll("[^\n]", "") + lines.group());
            }
            String uncommented = text.replaceAll("(?m)^\\s*#.*", "");
            if (Pattern.compile(section + "\\W{0,2}:").matcher(uncommented).find()) {
                throw mistake;
            }
            return emptyMapping();
        }
    }

    /** @param file what messages call the text */
    static Node parse(Path file, String text) {
        if (text.stripLeading().startsWith("{")) {
            // JSON may be indented with tabs and may escape slashes; this YAML parser takes neither.
            text = ESCAPE.matcher(text.replace('\t', ' '))
                    .replaceAll(escape -> escape.group().equals("\\/") ? "/" : "$0");
        }
        LoaderOptions options = new LoaderOptions();
        options.setMergeOnCompose(true);
        options.setMaxAliasesForCollections(10_000);
        try {
            return requireNonNullElse(new Yaml(options).compose(new StringReader(text)), emptyMapping());
        } catch (MarkedYAMLException mistake) {
            // Not getMessage(): it quotes the line, which may hold a password.
            throw new Problem(
                    file + ":" + (mistake.getProblemMark().getLine() + 1) + ": this is not valid YAML: "
                            + mistake.getProblem() + "." + hint(mistake, text),
                    mistake);
        } catch (ReaderException mistake) {
            long line = text.codePoints()
                            .takeWhile(c -> c != mistake.getCodePoint())
                            .filter(c -> c == '\n')
                            .count()
                    + 1;
            throw new Problem(
                    file + ":" + line + ": remove the control character U+%04X.".formatted(mistake.getCodePoint()),
                    mistake);
        } catch (YAMLException mistake) {
            throw new Problem(file + ": this is not valid YAML: " + mistake.getMessage(), mistake);
        }
    }

    /** Converts JSON to the nodes that parsing it from a file would give, but without line numbers. */
    static Node of(JsonNode json) {
        if (json.isObject()) {
            Stream<NodeTuple> entries = json.propertyStream()
                    .map(property -> new NodeTuple(text(property.getKey()), of(property.getValue())));
            return mapping(entries.toList());
        }
        if (json.isArray()) {
            return new SequenceNode(
                    Tag.SEQ, json.valueStream().map(YamlFile::of).toList(), DumperOptions.FlowStyle.AUTO);
        }
        return json.isNull() ? scalar(Tag.NULL, "") : text(json.asString(""));
    }

    static Node text(String text) {
        return scalar(Tag.STR, text);
    }

    private static Node scalar(Tag tag, String text) {
        return new ScalarNode(tag, text, null, null, DumperOptions.ScalarStyle.PLAIN);
    }

    static MappingNode emptyMapping() {
        return mapping(List.of());
    }

    static MappingNode mapping(List<NodeTuple> entries) {
        return new MappingNode(Tag.MAP, entries, DumperOptions.FlowStyle.AUTO);
    }

    static Optional<Node> valueOf(String key, MappingNode mapping) {
        return mapping.getValue().stream()
                .filter(entry -> entry.getKeyNode() instanceof ScalarNode name
                        && name.getValue().equals(key))
                .map(NodeTuple::getValueNode)
                .findFirst();
    }

    private static String hint(MarkedYAMLException mistake, String text) {
        int at = mistake.getProblemMark().getLine();
        String line = text.lines().skip(at).findFirst().orElse("");
        if (line.matches("\\s*\t.*")) {
            return " Indent with spaces, not tabs.";
        }
        if (text.indexOf(0xA0) >= 0) {
            return " Line " + text.substring(0, text.indexOf(0xA0) + 1).lines().count()
                    + " has a no-break space, as text copied from a web page does; replace it with a plain one.";
        }
        if (line.contains("{{") || line.contains("${") || line.matches(".*: .*: .*")) {
            return " Put the value in quotes.";
        }
        Mark context = mistake.getContextMark();
        return context == null || context.getLine() == at
                ? ""
                : " The mistake is in the block or value that starts on line " + (context.getLine() + 1) + ".";
    }
}
