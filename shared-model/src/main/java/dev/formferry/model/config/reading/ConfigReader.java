package dev.formferry.model.config.reading;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;

/** Reads a configuration file. Every failure is a {@link Problem} that names file, line and key. */
public record ConfigReader(Path file, Map<String, String> environment, List<ConfigCheck> checks) {

    public record Checked(Config config, List<String> warnings) {}

    public Checked read() {
        return read(new HashSet<>());
    }

    /** @param filesRead gains every file that the result depends on, even when reading fails */
    Checked read(Set<Path> filesRead) {
        filesRead.add(file);
        if (!Files.exists(file)) {
            throw new Problem("There is no " + file
                    + ". Name the file with --config, or run \"formferry serve\" to get a starter.");
        }
        Mistakes mistakes = new Mistakes(file);
        Node top = YamlFile.parse(file);
        boolean empty = top instanceof MappingNode mapping && mapping.getValue().isEmpty();
        Config config = empty ? null : (Config) binder(mistakes, filesRead).bind(Config.class, top, "");
        if (config == null) {
            mistakes.add("", "the file holds no settings");
        } else {
            Constraints.check(config, "", mistakes);
            Consistency.check(config, mistakes);
            checks.forEach(check -> check.check(config, mistakes));
        }
        mistakes.throwIfAny();
        return new Checked(requireNonNull(config), mistakes.warnings());
    }

    /**
     * One top-level section, or its defaults when there is no file. A command that needs only this works in a shell
     * that lacks the relay's password, and while another part of the file is broken.
     */
    public <T extends Record> T section(String key, Class<T> type) {
        Mistakes mistakes = new Mistakes(file);
        Binder binder = binder(mistakes, new HashSet<>());
        Object section = binder.bind(type, node(binder, key), key);
        mistakes.throwIfAny();
        return type.cast(section != null ? section : requireNonNull(binder.bind(type, YamlFile.emptyMapping(), key)));
    }

    /** The whole file as any record, unchecked. */
    public <T extends Record> Optional<T> as(Class<T> type) {
        Mistakes mistakes = new Mistakes(file);
        Object bound = binder(mistakes, new HashSet<>()).bind(type, YamlFile.parse(file), "");
        mistakes.throwIfAny();
        return Optional.ofNullable(type.cast(bound));
    }

    /** The file and the templates that it names, whatever else is wrong with it. The files of secrets are not among them. */
    public Set<Path> files() {
        Set<Path> files = new TreeSet<>(Set.of(file.toAbsolutePath().normalize()));
        binder(new Mistakes(file), files, new Variables(environment)).bind(Config.class, YamlFile.parse(file), "");
        return files;
    }

    public Set<String> formNames() {
        Binder binder = binder(new Mistakes(file), new HashSet<>());
        return node(binder, "forms") instanceof MappingNode forms
                ? binder.entries(forms, "forms").keySet()
                : Set.of();
    }

    private Node node(Binder binder, String key) {
        return Files.exists(file) && YamlFile.parseFor(key, file) instanceof MappingNode top
                ? binder.entries(top, "").getOrDefault(key, YamlFile.emptyMapping())
                : YamlFile.emptyMapping();
    }

    private Binder binder(Mistakes mistakes, Set<Path> filesRead) {
        return binder(mistakes, filesRead, new Variables(environment, filesRead::add));
    }

    private Binder binder(Mistakes mistakes, Set<Path> templates, Variables variables) {
        return new Binder(
                new Scalars(requireNonNull(file.toAbsolutePath().getParent()), variables, templates), mistakes);
    }
}
