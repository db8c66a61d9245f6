package dev.formferry.model.config.reading;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.text.TextFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;

/** Reads a configuration file, or the variable that stands in for it. Every failure is a {@link Problem} that names file, line and key. */
public record ConfigReader(Path file, Map<String, String> environment, List<ConfigCheck> checks) {

    /** Holds the whole configuration, for hosts that offer only variables. Paths in it are still relative to the file. */
    public static final String VARIABLE = "FORMFERRY_YAML";

    /** The keys of the settings that say where a post goes, and not what a page must send. */
    private static final Pattern BEYOND_PAGES = Pattern.compile(
            "^(mail|relays|alerts|probe|kafka|files|console|admins)\\b|^(?!.*\\.fields\\.).*\\.(to|cc|bcc|from|relay|routes|webhooks|akismet|viewers)([.\\[]|$)");

    /** @param withOptionalVariables by key, the file's text for each setting that reads a variable which a process may lack */
    public record Checked(Config config, List<String> warnings, Map<String, String> withOptionalVariables) {}

    /** The configuration's text, if it is in the variable. */
    public Optional<String> fromVariable() {
        return Optional.ofNullable(environment.get(VARIABLE))
                .filter(text -> !text.isBlank())
                .map(text -> text.replace("\r\n", "\n"))
                // Where a host's input takes only one line, people spell the line breaks out.
                .map(text ->
                        text.strip().contains("\n") || text.strip().startsWith("{") ? text : text.replace("\\n", "\n"));
    }

    /** What messages call the configuration. */
    public Path name() {
        return fromVariable().isPresent() ? Path.of(VARIABLE) : file;
    }

    public boolean exists() {
        return fromVariable().isPresent() || Files.exists(file);
    }

    private String text() {
        return fromVariable().orElseGet(() -> TextFiles.read(file));
    }

    public Checked read() {
        return read(new HashSet<>());
    }

    /** @param filesRead gains every file that the result depends on, even when reading fails */
    Checked read(Set<Path> filesRead) {
        return read(filesRead, key -> false);
    }

    /**
     * Reads what a page is compared with, where neither the secrets nor a relay are at hand. The result must not be used to
     * send anything, since its secrets are stand-ins and the mistakes in its other settings are passed over.
     */
    public Config forPages() {
        Map<String, String> filled = new HashMap<>(environment);
        if (exists()) {
            bindAll(new HashSet<>()).secretVariables.stream()
                    .filter(name -> new Variables(environment).get(name).isEmpty())
                    .forEach(name -> filled.put(name, "unset"));
        }
        return new ConfigReader(file, filled, checks)
                .read(new HashSet<>(), BEYOND_PAGES.asPredicate())
                .config();
    }

    private Checked read(Set<Path> filesRead, Predicate<String> passedOver) {
        filesRead.add(name());
        if (!exists()) {
            throw new Problem("There is no " + file
                    + ". Name the file with --config, or run \"formferry serve\" to create a starter file.");
        }
        Mistakes mistakes = new Mistakes(name());
        Node top = YamlFile.parse(name(), text());
        boolean empty = top instanceof MappingNode mapping && mapping.getValue().isEmpty();
        Binder binder = binder(mistakes, filesRead);
        Config config = empty
                ? null
                : (Config) binder.bind(
                        Config.class, binder.withIncludes(top, new Includes(file, mistakes, filesRead)), "");
        if (config == null) {
            mistakes.add("", "the file holds no settings");
        } else {
            Constraints.check(config, "", mistakes);
            Consistency.check(config, mistakes);
            checks.forEach(check -> check.check(config, mistakes));
        }
        mistakes.forget(passedOver);
        mistakes.throwIfAny();
        return new Checked(requireNonNull(config), mistakes.warnings(), binder.withOptionalVariables);
    }

    /**
     * Reads one top-level section, or its defaults when there is no file. A command that needs no more works in a shell
     * that lacks the relay's password, and while another part of the file is broken.
     */
    public <T extends Record> T section(String key, Class<T> type) {
        Mistakes mistakes = new Mistakes(name());
        Binder binder = binder(mistakes, new HashSet<>());
        Object section = binder.bind(type, node(binder, key), key);
        mistakes.throwIfAny();
        return type.cast(section != null ? section : requireNonNull(binder.bind(type, YamlFile.emptyMapping(), key)));
    }

    /** Binds the whole file to any record type, without the constraint and consistency checks. */
    public <T extends Record> Optional<T> as(Class<T> type) {
        Mistakes mistakes = new Mistakes(name());
        Object bound = binder(mistakes, new HashSet<>()).bind(type, YamlFile.parse(name(), text()), "");
        mistakes.throwIfAny();
        return Optional.ofNullable(type.cast(bound));
    }

    /** The file, the files that it includes and their templates, whatever else is wrong with it. The files of secrets are not among them. */
    public Set<Path> files() {
        Set<Path> files = new TreeSet<>(Set.of(file.toAbsolutePath().normalize()));
        bindAll(files);
        return files;
    }

    /** Goes through the whole configuration, whatever is wrong with it. */
    private Binder bindAll(Set<Path> files) {
        Mistakes ignored = new Mistakes(name());
        Binder binder = binder(ignored, files, new Variables(environment));
        Set<Path> watched = new HashSet<>();
        binder.bind(
                Config.class,
                binder.withIncludes(YamlFile.parse(name(), text()), new Includes(file, ignored, watched)),
                "");
        watched.stream()
                .filter(Files::isRegularFile)
                .forEach(included -> files.add(included.toAbsolutePath().normalize()));
        return binder;
    }

    public Set<String> formNames() {
        Mistakes ignored = new Mistakes(name());
        Binder binder = binder(ignored, new HashSet<>());
        MappingNode sections = YamlFile.mapping(Stream.of("include", "forms")
                .map(key -> new NodeTuple(YamlFile.text(key), node(binder, key)))
                .toList());
        Node top = binder.withIncludes(sections, new Includes(file, ignored, new HashSet<>()));
        return binder.entries(top, "").get("forms") instanceof MappingNode forms
                ? binder.entries(forms, "forms").keySet()
                : Set.of();
    }

    /** Where a restore leaves the backup's version of a file if another version is in place. */
    public static Path restoredBeside(Path file) {
        return Path.of(file + ".restored");
    }

    /** The forms of the restored configuration that waits beside this one, if there is one. */
    public Set<String> restoredFormNames() {
        try {
            return new ConfigReader(restoredBeside(file), Map.of(), List.of()).formNames();
        } catch (Problem unreadable) {
            return Set.of();
        }
    }

    private Node node(Binder binder, String key) {
        return exists() && YamlFile.parseFor(key, name(), text()) instanceof MappingNode top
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
