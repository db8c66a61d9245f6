package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.formferry.model.text.Digests;
import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A body taken apart but not yet decoded: the charset may be named by a later field, or by a form that a field names.
 * Closing it removes its temporary files.
 */
public final class RawPost implements AutoCloseable {
    /** @param charset null where the part itself names none */
    record Part(byte[] name, byte[] value, @Nullable Charset charset) {}

    record FilePart(byte[] name, byte[] fileName, Content content) {}

    /** @param claimedType what the sender calls it, which may be anything */
    record Content(Path file, String claimedType, long size, byte[] sha256) {}

    final int fileLimit;
    final List<Part> parts = new ArrayList<>();
    final List<FilePart> files = new ArrayList<>();
    final SpooledBase64 spooled = new SpooledBase64(this);
    private final List<Path> temporary = new ArrayList<>();

    @Nullable
    Charset charset;

    /** The body of a JSON post, which has no parts. */
    byte @Nullable [] json;

    /** @param fileLimit the number that a refusal of too many files names */
    RawPost(int fileLimit) {
        this.fileLimit = fileLimit;
    }

    void add(Part part) {
        if (parts.size() == Limits.VALUES) {
            throw Limits.tooManyValues();
        }
        parts.add(part);
    }

    /** Puts a file's content on disk. */
    Content keep(String claimedType, DurableFiles.Content content) throws IOException {
        Path file = temporaryFile();
        MessageDigest digest = Digests.sha256();
        try (OutputStream out = new DigestOutputStream(Files.newOutputStream(file), digest)) {
            content.writeTo(out);
        }
        return new Content(file, claimedType, Files.size(file), digest.digest());
    }

    Path temporaryFile() throws IOException {
        Path file = Files.createTempFile("formferry-", ".upload");
        temporary.add(file);
        return file;
    }

    /** The first filled value of this field, whose name may be in any case. Use it only for values that are always ASCII. */
    public Optional<String> ascii(String name) {
        if (json != null) {
            return JsonFields.read(json, charset, () -> ISO_8859_1, field -> false).stream()
                    .filter(field -> field.name().equalsIgnoreCase(name))
                    .flatMap(field -> field.values().stream())
                    .filter(value -> !value.isEmpty())
                    .findFirst();
        }
        return parts.stream()
                .filter(part ->
                        part.name.length == name.length() && new String(part.name, ISO_8859_1).equalsIgnoreCase(name))
                .map(part -> new String(part.value, ISO_8859_1).strip())
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    @Override
    public void close() throws IOException {
        for (Path file : temporary) {
            Files.deleteIfExists(file);
        }
    }
}
