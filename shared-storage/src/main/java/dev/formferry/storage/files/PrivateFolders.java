package dev.formferry.storage.files;

import dev.formferry.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the machine's other users, and git, out of the folders that hold submissions. */
public final class PrivateFolders {
    private static final Logger log = LoggerFactory.getLogger(PrivateFolders.class);

    private PrivateFolders() {}

    /** Creates the folder with access for this user alone. An existing folder is left as it is. */
    public static Path create(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            DurableFiles.createFolder(folder.toAbsolutePath());
            try {
                Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
            } catch (IOException | UnsupportedOperationException noModes) {
                // Some mounted volumes have no modes, and must work all the same.
                log.debug("{} keeps the mode that it was made with.", folder, noModes);
            }
            hideFromGit(folder);
        }
        return folder;
    }

    /**
     * Closes a folder that every user may read, as a usual umask leaves it. A folder that its owner has opened for writing, to
     * a group or to all, is shared on purpose, and stays open to those.
     */
    public static void close(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                return;
            }
            hideFromGit(folder);
            if (!DurableFiles.isPosix(folder)) {
                return;
            }
            String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(folder));
            if (mode.endsWith("---")) {
                return;
            }

            if (mode.charAt(7) == 'w' || holdsMore(folder)) {
                log.warn(
                        "Other users of this machine can read the submissions in {}. Choose a folder for Formferry alone.",
                        folder);
                return;
            }
            String group = mode.charAt(4) == 'w' ? mode.substring(3, 6) : "---";
            Files.setPosixFilePermissions(
                    folder, PosixFilePermissions.fromString(mode.substring(0, 3) + group + "---"));
            log.debug("{} is now closed to the machine's other users.", folder);
        } catch (IOException failure) {
            log.warn(
                    "Other users of this machine can read the submissions in {}, whose mode cannot be changed: {}.",
                    folder,
                    Problem.reason(failure));
        }
    }

    /** The working folder, or one above it, holds more than Formferry's own files. */
    private static boolean holdsMore(Path folder) throws IOException {
        return Path.of("").toRealPath().startsWith(folder.toRealPath());
    }

    /** These folders often lie in a site's repository, where "git add -A" would take them. */
    private static void hideFromGit(Path folder) {
        Path ignore = folder.resolve(".gitignore");
        try {
            if (!Files.exists(ignore) && !Files.exists(folder.resolve(".git")) && !holdsMore(folder)) {
                Files.writeString(ignore, "*\n");
            }
        } catch (IOException readOnly) {
            log.debug("{} cannot be written.", ignore, readOnly);
        }
    }
}
