package dev.formferry.launcher.backup;

import dev.formferry.model.files.DiskSpace;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes a file for as long as its disk stays clear of the floor, below which posts are refused. */
final class AboveTheFloor extends FilterOutputStream {
    private static final int BETWEEN_LOOKS = 1024 * 1024;

    /** So that the posts which come while the backup gives up still find room. */
    private static final int MARGIN = 8 * BETWEEN_LOOKS;

    private final Path file;
    private long unseen = BETWEEN_LOOKS;

    private AboveTheFloor(Path file) throws IOException {
        super(Files.newOutputStream(file));
        this.file = file;
    }

    static OutputStream to(Path file) throws IOException {
        return new BufferedOutputStream(new AboveTheFloor(file), 64 * 1024);
    }

    /** Unchecked, so that it is not taken for a failure of what is being copied. */
    @Override
    public void write(byte[] bytes, int offset, int length) {
        try {
            unseen += length;
            if (unseen >= BETWEEN_LOOKS) {
                DiskSpace.at(file).require(MARGIN + length);
                unseen = 0;
            }
            out.write(bytes, offset, length);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
