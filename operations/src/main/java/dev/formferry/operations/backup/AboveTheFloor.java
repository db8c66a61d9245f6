package dev.formferry.operations.backup;

import dev.formferry.storage.files.DiskSpace;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes a file, and fails before the disk's free space falls to the floor below which posts are refused. */
final class AboveTheFloor extends FilterOutputStream {
    private static final int BETWEEN_LOOKS = 1024 * 1024;

    /** Space kept above the floor, so that posts which arrive while the backup gives up still find room. */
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

    /** Throws only unchecked exceptions, so that callers do not mistake a failed write for a failed read of the source. */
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
