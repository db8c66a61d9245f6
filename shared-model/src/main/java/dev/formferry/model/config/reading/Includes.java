package dev.formferry.model.config.reading;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.text.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Adds the entries of the files that {@code include} names to the sections of the main file. */
final class Includes {
    private static final List<String> SECTIONS = List.of("forms", "clients", "relays");
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final Path main;
    private final Mistakes mistakes;
    private final Set<Path> filesRead;
    private final IdentityHashMap<Node, Path> origins = new IdentityHashMap<>();
    private final Map<String, List<NodeTuple>> added = new LinkedHashMap<>();

    /** @param filesRead gains each included file, and each folder in which a new file would be included */
    Includes(Path main, Mistakes mistakes, Set<Path> filesRead) {
        this.main = main;
        this.mistakes = mistakes;
        this.filesRead = filesRead;
    }

    /** The included file that this form, client or relay stands in, if it stands in one. */
    Optional<Path> originOf(Node entry) {
        return Optional.ofNullable(origins.get(entry));
    }

    MappingNode addTo(MappingNode top, List<String> patterns) {
        Set<Path> files = new LinkedHashSet<>();
        patterns.forEach(pattern -> files.addAll(matchesOf(pattern)));
        files.removeIf(file ->
                file.toAbsolutePath().normalize().equals(main.toAbsolutePath().normalize()));
        files.forEach(this::read);

        List<NodeTuple> entries = new ArrayList<>();
        for (NodeTuple entry : top.getValue()) {
            List<NodeTuple> more = entry.getKeyNode() instanceof ScalarNode name ? added.remove(name.getValue()) : null;
            entries.add(more == null ? entry : new NodeTuple(entry.getKeyNode(), joined(entry.getValueNode(), more)));
        }
        added.forEach((section, more) -> entries.add(new NodeTuple(YamlFile.text(section), YamlFile.mapping(more))));
        return YamlFile.mapping(entries);
    }

    /** A section that is no mapping stays as it is, so that its mistake is reported. */
    private static Node joined(Node own, List<NodeTuple> more) {
        if (own instanceof MappingNode mapping) {
            return YamlFile.mapping(
                    Stream.concat(mapping.getValue().stream(), more.stream()).toList());
        }
        return own.getTag().equals(Tag.NULL) ? YamlFile.mapping(more) : own;
    }

    private void read(Path file) {
        filesRead.add(file);
        try {
            for (NodeTuple section : entriesOf(YamlFile.parse(file, TextFiles.read(file)), file)) {
                String name = section.getKeyNode() instanceof ScalarNode key ? key.getValue() : "";
                if (!SECTIONS.contains(name)) {
                    throw mistake(
                            file,
                            section.getKeyNode(),
                            name + ": an included file can have only forms, clients and relays");
                }
                for (NodeTuple entry : entriesOf(section.getValueNode(), file)) {
                    origins.put(entry.getValueNode(), file);
                    added.computeIfAbsent(name, first -> new ArrayList<>()).add(entry);
                }
            }
        } catch (Problem unreadable) {
            mistakes.unreadFile(file, String.valueOf(unreadable.getMessage()));
        }
    }

    private static List<NodeTuple> entriesOf(Node node, Path file) {
        if (node instanceof MappingNode mapping) {
            return mapping.getValue();
        }
        if (node.getTag().equals(Tag.NULL)) {
            return List.of();
        }
        throw mistake(file, node, Binder.NO_MAPPING);
    }

    private static Problem mistake(Path file, Node node, String message) {
        return new Problem(file + ":" + (node.getStartMark().getLine() + 1) + ": " + message);
    }

    /** A name without a wildcard is always among them, so that a missing file is a mistake. */
    private List<Path> matchesOf(String pattern) {
        if (pattern.contains("**")) {
            mistakes.add("include", "** is not supported. Write one * for each folder, as in sites/*/forms.yml");
            return List.of();
        }
        if (!WILDCARD.matcher(pattern).find()) {
            return List.of(main.resolveSibling(pattern).normalize());
        }
        Path whole = Path.of(pattern);
        List<Path> found = List.of(
                whole.isAbsolute()
                        ? requireNonNull(whole.getRoot())
                        : requireNonNullElse(main.getParent(), Path.of(".")));
        for (Path step : whole) {
            found = found.stream()
                    .flatMap(folder -> inFolder(folder, step.toString()))
                    .toList();
        }
        // A site's folder may get its file later.
        found.stream().filter(Files::notExists).forEach(filesRead::add);
        return found.stream().filter(Files::isRegularFile).map(Path::normalize).toList();
    }

    /** Like a shell, a wildcard skips hidden names, such as an editor's drafts. */
    private Stream<Path> inFolder(Path folder, String name) {
        if (!WILDCARD.matcher(name).find()) {
            return Stream.of(folder.resolve(name));
        }
        filesRead.add(folder);
        List<Path> found = new ArrayList<>();
        try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder, name)) {
            listing.forEach(found::add);
        } catch (NoSuchFileException | NotDirectoryException none) {
            return Stream.empty();
        } catch (IOException | PatternSyntaxException failure) {
            mistakes.add("include", "cannot look for " + name + " in " + folder + ": " + Problem.reason(failure));
        }
        return found.stream()
                .filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
                .sorted();
    }
}
