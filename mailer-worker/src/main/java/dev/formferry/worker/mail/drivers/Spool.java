package dev.formferry.worker.mail.drivers;

import static java.util.Objects.requireNonNull;

import dev.formferry.storage.files.DurableFiles;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Content that is written whole before any of it is handed over, and can be read more than once. */
final class Spool implements AutoCloseable {
    private final byte[] bytes;
    private final @Nullable Path file;

    private Spool(byte[] bytes, @Nullable Path file) {
        this.bytes = bytes;
        this.file = file;
    }

    static Spool inMemory(DurableFiles.Content content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        content.writeTo(bytes);
        return new Spool(bytes.toByteArray(), null);
    }

    static Spool onDisk(DurableFiles.Content content) throws IOException {
        Path file = Files.createTempFile("formferry-", ".mail");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            content.writeTo(out);
            return new Spool(new byte[0], file);
        } catch (IOException | RuntimeException failure) {
            Files.deleteIfExists(file);
            throw failure;
        }
    }

    File file() {
        return requireNonNull(file).toFile();
    }

    InputStream open() {
        try {
            return file == null ? new ByteArrayInputStream(bytes) : Files.newInputStream(file);
        } catch (IOException gone) {
            throw new UncheckedIOException(gone);
        }
    }

    HttpRequest.BodyPublisher publisher() throws IOException {
        return file == null ? HttpRequest.BodyPublishers.ofByteArray(bytes) : HttpRequest.BodyPublishers.ofFile(file);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            Files.deleteIfExists(file);
        }
    }
}
