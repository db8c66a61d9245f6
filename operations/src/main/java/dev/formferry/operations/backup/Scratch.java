package dev.formferry.operations.backup;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/**
 * A private folder beside the archive, for the files of a backup that is under way. The backup holds a lock in it, which the
 * system drops however the process ends. So the next backup can tell what a killed one has left, and removes that.
 */
final class Scratch implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Scratch.class);
    private static final String PREFIX = ".formferry-backup-";
    private static final String LOCK = "lock";

    /** Releases before 0.4.0 wrote such files in place of a folder. */
    private static final Pattern PARTIAL_FILE = Pattern.compile("\\..+\\d{15}\\.partial");

    private final Path folder;
    private final FileChannel lock;

    Scratch(Path archive) throws IOException {
        Path parent = requireNonNull(archive.toAbsolutePath().getParent());
        try (Stream<Path> neighbours = Files.list(parent)) {
            neighbours.forEach(Scratch::removeIfAbandoned);
        }
        folder = Files.createTempDirectory(parent, PREFIX);
        // These run in reverse order, so that Ctrl-C leaves nothing either.
        folder.toFile().deleteOnExit();
        folder.resolve(LOCK).toFile().deleteOnExit();
        lock = FileChannel.open(folder.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        lock.lock();
    }

    /** An empty file that only this user can read. */
    Path newFile() throws IOException {
        Path file = Files.createTempFile(folder, "", ".partial");
        file.toFile().deleteOnExit();
        return file;
    }

    private static void removeIfAbandoned(Path path) {
        String name = String.valueOf(path.getFileName());
        try {
            if (PARTIAL_FILE.matcher(name).matches()) {
                Files.delete(path);
            } else if (name.startsWith(PREFIX)
                    && Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)
                    && isUnlocked(path.resolve(LOCK))) {
                FileSystemUtils.deleteRecursively(path);
            }
        } catch (IOException notOurs) {
            log.debug("{} is left where it is.", path, notOurs);
        }
    }

    private static boolean isUnlocked(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException ownProcess) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            FileSystemUtils.deleteRecursively(folder);
        }
    }
}
