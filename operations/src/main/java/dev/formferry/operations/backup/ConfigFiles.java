package dev.formferry.operations.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.tokens.TokenFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.YAMLException;

/** The configuration, its included files, its tokens and its templates, in and out of an archive. */
public final class ConfigFiles {
    static final String MAIN = "formferry.yml";
    private static final String ELSEWHERE = "elsewhere";

    private ConfigFiles() {}

    /** A template from outside the configuration's folder keeps its whole path, under {@code elsewhere}. */
    static void write(ConfigReader reader, ArchiveWriter archive, Gaps gaps) throws IOException {
        Path main = reader.file().toAbsolutePath().normalize();
        Path folder = requireNonNull(main.getParent());
        Set<Path> files = new LinkedHashSet<>(List.of(main));
        Stream.of(TokenFile.beside(main).path()).filter(Files::exists).forEach(files::add);
        try {
            files.addAll(reader.files());
        } catch (Problem mistake) {
            gaps.add("The configuration has a mistake, so it is saved without its templates. " + mistake.getMessage());
        }
        for (Path file : files) {
            byte[] content;
            try {
                Optional<String> variable = reader.fromVariable().filter(text -> file.equals(main));
                content = variable.isPresent() ? variable.get().getBytes(UTF_8) : Files.readAllBytes(file);
            } catch (IOException failure) {
                gaps.add("A file of the configuration cannot be read: " + Problem.reason(failure) + ".");
                continue;
            }
            String name = file.equals(main)
                    ? MAIN
                    : file.startsWith(folder) ? folder.relativize(file).toString() : ELSEWHERE + file;
            archive.bytes(ArchiveWriter.CONFIG + name, content);
        }
    }

    /** The folder into which a restore puts the files from outside the configuration's folder, if there are any. */
    public static Optional<Path> elsewhere(Archive archive, Path config) {
        boolean any = archive.config().keySet().stream().anyMatch(name -> name.startsWith(ELSEWHERE + "/"));
        return any ? Optional.of(config.resolveSibling(ELSEWHERE)) : Optional.empty();
    }

    /**
     * Whether the archive's installation really sent its mail. It counts as one that did, unless its only relay plainly says
     * "inbox".
     */
    public static boolean sentRealMail(Archive archive) {
        if (archive.manifest().client() != null) {
            return true;
        }
        try {
            Object settings = new Yaml(new SafeConstructor(new LoaderOptions()))
                    .load(new ByteArrayInputStream(archive.config().getOrDefault(MAIN, new byte[0])));
            return !(settings instanceof Map<?, ?> top
                    && top.get("mail") instanceof Map<?, ?> mail
                    && "inbox".equals(mail.get("driver"))
                    && top.get("relays") == null
                    && top.get("include") == null);
        } catch (YAMLException unreadable) {
            return true;
        }
    }

    /**
     * Writes the archive's configuration files, and overwrites none. Where a different file exists, the archive's version
     * is written beside it as {@code NAME.restored}. Returns the paths of those versions.
     */
    public static List<Path> restore(Archive archive, Path config) {
        List<Path> aside = new ArrayList<>();
        archive.config().forEach((name, content) -> {
            Path file = name.equals(MAIN) ? config : config.resolveSibling(name);
            try {
                if (Files.exists(file) && !Arrays.equals(Files.readAllBytes(file), content)) {
                    file = ConfigReader.restoredBeside(file);
                    aside.add(file);
                } else if (Files.exists(file)) {
                    return;
                }
                DurableFiles.writeClosedToOthers(file, out -> out.write(content));
            } catch (IOException failure) {
                throw new Problem("Cannot write " + file + ": " + Problem.reason(failure) + ".", failure);
            }
        });
        return aside;
    }
}
