package dev.formferry.storage.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** A random secret in a file that only its owner can read. */
public final class SecretFile {
    private SecretFile() {}

    public static String readOrCreate(Path file) {
        try {
            // A file that a power cut has filled with zeros would be a secret that anybody can guess.
            if (!Files.exists(file)
                    || Files.readString(file, ISO_8859_1).chars().allMatch(c -> c <= ' ')) {
                String secret = HexFormat.of().formatHex(Digests.random(24));
                // A temporary file is readable only by its owner from the start.
                Path created = Files.createTempFile(
                        file.toAbsolutePath().getParent(), String.valueOf(file.getFileName()), null);
                DurableFiles.commit(Files.writeString(created, secret + "\n"), file);
            }
        } catch (IOException failure) {
            throw new Problem("Cannot write " + file + ": " + Problem.reason(failure) + ".", failure);
        }
        return TextFiles.read(file).strip();
    }
}
