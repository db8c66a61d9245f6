package dev.formferry.launcher.broker;

import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;

/** One file of a Kafka log, with its two indexes. */
record Segment(Path file) {
    private static final int INDEX_ENTRY = 8;
    private static final int TIME_INDEX_ENTRY = 12;

    /** A partition's segments, oldest first. */
    static List<Segment> in(Path partition) throws IOException {
        return Folders.list(partition, "\\d{20}\\.log").stream()
                .map(Segment::new)
                .toList();
    }

    long firstOffset() {
        return Long.parseLong(file.getFileName().toString().substring(0, 20));
    }

    long size() throws IOException {
        return Files.size(file);
    }

    /** Reads whole batches from a position on, and returns the position after the last of them. */
    long read(long from, Consumer<RecordBatch> visitor) throws IOException {
        long position = from;
        try (FileChannel channel = FileChannel.open(file)) {
            for (RecordBatch batch : MemoryRecords.readableRecords(
                            channel.map(FileChannel.MapMode.READ_ONLY, from, channel.size() - from))
                    .batches()) {
                batch.ensureValid();
                visitor.accept(batch);
                position += batch.sizeInBytes();
            }
        } catch (KafkaException damaged) {
            // The position says where the damage begins.
        }
        return position;
    }

    /** The position of the last batch that the index names. Empty if the indexes do not fit the file. */
    OptionalLong lastIndexed() throws IOException {
        Optional<ByteBuffer> entry = lastEntry(".index", INDEX_ENTRY);
        if (entry.isEmpty() || lastEntry(".timeindex", TIME_INDEX_ENTRY).isEmpty()) {
            return OptionalLong.empty();
        }
        long position = Integer.toUnsignedLong(entry.get().getInt(Integer.BYTES));
        return position == 0 || position < size() ? OptionalLong.of(position) : OptionalLong.empty();
    }

    /** Whether its indexes speak of records that the file does not have. */
    boolean isShorterThanIndexed() throws IOException {
        long position = lastEntry(".index", INDEX_ENTRY)
                .map(entry -> Integer.toUnsignedLong(entry.getInt(Integer.BYTES)))
                .orElse(0L);
        boolean hadRecords = lastEntry(".timeindex", TIME_INDEX_ENTRY)
                .filter(entry -> entry.getLong(0) > 0)
                .isPresent();
        return (position > 0 || hadRecords) && position >= size();
    }

    /** Copies the file's bytes from a position to the end. */
    void copyRest(long from, Path target) throws IOException {
        DurableFiles.write(target, out -> {
            try (InputStream in = Files.newInputStream(file)) {
                in.skipNBytes(from);
                in.transferTo(out);
            }
        });
    }

    /** Returns an index's last entry: zeros if the index has no entries, and empty if it is missing, cut off or blank. */
    private Optional<ByteBuffer> lastEntry(String suffix, int length) throws IOException {
        if (!Files.exists(index(suffix))) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(index(suffix))) {
            ByteBuffer entry = ByteBuffer.allocate(length);
            if (channel.size() == 0) {
                return Optional.of(entry);
            }
            if (channel.size() % length != 0) {
                return Optional.empty();
            }
            channel.read(entry, channel.size() - length);
            return Optional.of(entry).filter(last -> last.getLong(0) != 0);
        }
    }

    /** Without its indexes, Kafka checks the whole segment, cuts off what it cannot read, and builds the indexes again. */
    void dropIndexes() throws IOException {
        Files.deleteIfExists(index(".index"));
        Files.deleteIfExists(index(".timeindex"));
    }

    private Path index(String suffix) {
        return file.resolveSibling(file.getFileName().toString().replace(".log", suffix));
    }
}
