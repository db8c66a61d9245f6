package dev.formferry.ingest.reading;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/** A request's bytes: in memory while they are few, in a temporary file after that. */
public final class Body extends OutputStream {
    public static final int IN_MEMORY = 16 * 1024;

    private final ByteArrayOutputStream memory = new ByteArrayOutputStream(512);
    private @Nullable FileChannel file;
    private long size;

    @Override
    public void write(int one) throws IOException {
        write(new byte[] {(byte) one});
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        size += length;
        if (size <= IN_MEMORY) {
            memory.write(bytes, offset, length);
            return;
        }
        if (file == null) {
            // Where the system allows, the name is removed at once, so not even a crash leaves the file behind.
            file = FileChannel.open(Files.createTempFile("formferry-", ".body"), READ, WRITE, DELETE_ON_CLOSE);
            memory.writeTo(Channels.newOutputStream(file));
        }
        Channels.newOutputStream(file).write(bytes, offset, length);
    }

    public long size() {
        return size;
    }

    public InputStream open() throws IOException {
        return file == null
                ? new ByteArrayInputStream(memory.toByteArray())
                : Channels.newInputStream(file.position(0));
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
