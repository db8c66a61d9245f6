package dev.formferry.launcher.backup;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.files.DurableFiles;
import dev.formferry.model.tokens.TokenFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The configuration, its tokens and its templates, in and out of an archive. */
public final class ConfigFiles {
    private static final String MAIN = "formferry.yml";

    private ConfigFiles() {}

    /** A template from outside the configuration's folder keeps its whole path, under {@code elsewhere}. */
    static void write(ConfigReader reader, ArchiveWriter archive) throws IOException {
        Path main = reader.file().toAbsolutePath().normalize();
        Path folder = requireNonNull(main.getParent());
        archive.bytes(ArchiveWriter.CONFIG + MAIN, Files.readAllBytes(main));
        for (Path file : Stream.concat(Stream.of(TokenFile.beside(main).path()), reader.files().stream())
                .filter(file -> !file.equals(main) && Files.exists(file))
                .toList()) {
            archive.bytes(
                    ArchiveWriter.CONFIG + (file.startsWith(folder) ? folder.relativize(file) : "elsewhere" + file),
                    Files.readAllBytes(file));
        }
    }

    /** Overwrites nothing. Returns the files that stand beside another of their name, with {@code .restored} after it. */
    public static List<Path> restore(Archive archive, Path config) {
        List<Path> aside = new ArrayList<>();
        archive.config().forEach((name, content) -> {
            Path file = name.equals(MAIN) ? config : config.resolveSibling(name);
            try {
                if (Files.exists(file) && !Arrays.equals(Files.readAllBytes(file), content)) {
                    file = Path.of(file + ".restored");
                    aside.add(file);
                } else if (Files.exists(file)) {
                    return;
                }
                DurableFiles.write(file, out -> out.write(content));
            } catch (IOException failure) {
                throw new Problem("Cannot write " + file + ": " + Problem.reason(failure) + ".", failure);
            }
        });
        return aside;
    }
}
