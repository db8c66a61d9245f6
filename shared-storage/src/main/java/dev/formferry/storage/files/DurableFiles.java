package dev.formferry.storage.files;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;

/** Writes a file so that a reader, and a restart after a power cut, find all of it or none. */
public final class DurableFiles {
    private DurableFiles() {}

    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    public static void write(Path file, Content content) throws IOException {
        write(file, content, false);
    }

    /** For a file that may hold secrets. Its group keeps what the umask allows, since the package's service reads by its group. */
    public static void writeClosedToOthers(Path file, Content content) throws IOException {
        write(file, content, true);
    }

    private static void write(Path file, Content content, boolean closed) throws IOException {
        Path folder = requireNonNull(file.toAbsolutePath().getParent());
        createFolder(folder);
        Path partial = folder.resolve("." + UUID.randomUUID() + ".partial");
        try {
            try (OutputStream out =
                    new BufferedOutputStream(Files.newOutputStream(partial, StandardOpenOption.CREATE_NEW))) {
                if (closed) {
                    closeToOthers(partial);
                }
                content.writeTo(out);
            }
            commit(partial, file);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /** Syncs a file that was written under a temporary name in the same folder, and renames it atomically. */
    public static void commit(Path partial, Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        sync(requireNonNull(file.toAbsolutePath().getParent()));
    }

    private static void closeToOthers(Path file) {
        try {
            String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode.substring(0, 6) + "---"));
        } catch (IOException | UnsupportedOperationException noModes) {
            // Some mounted volumes have no modes, and must work all the same.
        }
    }

    static void createFolder(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            createFolder(parent);
            Files.createDirectories(folder);
            sync(parent);
        }
    }

    private static void sync(Path folder) throws IOException {
        // Windows cannot open a folder, and needs no such step.
        if (isPosix(folder)) {
            try (FileChannel channel = FileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }

    static boolean isPosix(Path folder) {
        return folder.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
