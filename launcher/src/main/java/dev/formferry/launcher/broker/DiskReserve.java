package dev.formferry.launcher.broker;

import dev.formferry.model.time.Background;
import dev.formferry.storage.files.DiskSpace;
import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.common.utils.internals.Exit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the broker alive on a disk that something else fills. Kafka ends the process at its first failed write, so a
 * reserve file takes up some space, and is deleted just before the disk is full.
 */
final class DiskReserve implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(DiskReserve.class);
    private static final int MIB = 1024 * 1024;
    private static final int LARGEST = 16 * MIB;

    /** With less free space, the broker fails on its memory-mapped files, with an error that does not name the disk. */
    private static final int LEAST_TO_START = 2 * MIB;

    /** Nothing fills this much free space in a second, so one check a second is enough above it. */
    private static final long ROOMY = 4L << 30;

    private final Path file;
    private final Background background = new Background("disk-reserve", this::look);

    DiskReserve(Path dataFolder) {
        this.file = dataFolder.resolve("reserve").toAbsolutePath();
    }

    void start() throws IOException {
        look();
        if (isExhausted()) {
            throw new IOException(complaint());
        }
        Exit.setHaltProcedure((status, message) -> {
            log.error(
                    "The Kafka broker has stopped: {}. What was accepted is safe.",
                    isExhausted() ? complaint() : "it cannot use its folder");
            Runtime.getRuntime().halt(status);
        });
        background.start();
    }

    boolean isExhausted() {
        DiskSpace disk = DiskSpace.at(file);
        return disk.total() > 0 && disk.usable() < LEAST_TO_START;
    }

    String complaint() {
        return "the disk is full (" + DiskSpace.at(file).describe() + "). Free some space and start again";
    }

    private Duration look() throws IOException {
        DiskSpace disk = DiskSpace.at(file);
        int size = (int) Math.min(LARGEST, disk.floor() / 2);
        if (disk.usable() < size) {
            Files.deleteIfExists(file);
        } else if (disk.room() > 2L * size && !Files.exists(file)) {
            // The bytes are random, because a file system that compresses would otherwise reserve no space.
            byte[] piece = new byte[MIB];
            DurableFiles.write(file, out -> {
                for (int written = 0; written < size; written += MIB) {
                    ThreadLocalRandom.current().nextBytes(piece);
                    out.write(piece);
                }
            });
        }
        return Duration.ofMillis(disk.usable() > ROOMY ? 1_000 : 100);
    }

    @Override
    public void close() {
        background.close();
    }
}
