package dev.formferry.storage.files;

import dev.formferry.model.config.ByteSize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** How full a disk is. Below the {@link #floor} posts are refused, which leaves room to deliver the accepted ones. */
public record DiskSpace(long usable, long total) {
    private static final long MIB = 1024 * 1024;

    /** Measures the disk that holds this path, or that would hold it once it is created. */
    public static DiskSpace at(Path path) {
        Path existing = path.toAbsolutePath();
        while (existing.getParent() != null && !Files.exists(existing)) {
            existing = existing.getParent();
        }
        return new DiskSpace(
                existing.toFile().getUsableSpace(), existing.toFile().getTotalSpace());
    }

    /** The space to keep free: a tenth of the disk, within 32 and 512 MiB, but at most a quarter of a tiny disk. */
    public long floor() {
        return Math.min(Math.max(total / 10, Math.min(32 * MIB, total / 4)), 512 * MIB);
    }

    /** What may still be written. A file system that does not tell its size has no floor. */
    public long room() {
        return total == 0 ? Long.MAX_VALUE : usable - floor();
    }

    public boolean isFull() {
        return room() <= 0;
    }

    public String describe() {
        return new ByteSize(usable) + " are free, and accepting posts needs at least " + new ByteSize(floor());
    }

    public void require(long bytes) throws Full {
        if (room() <= bytes) {
            throw new Full("the disk is full: " + describe());
        }
    }

    public static final class Full extends IOException {
        Full(String message) {
            super(message);
        }
    }
}
