package dev.formferry.launcher.broker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.formferry.model.config.ByteSize;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks the broker's folder over before the broker starts. Kafka itself fails on a damaged bookkeeping file, though it
 * could do without, and sets aside every partition that a damaged metadata log no longer names. Nothing is changed unless
 * all damage can be repaired.
 */
final class FolderCheck {
    private static final Logger log = LoggerFactory.getLogger(FolderCheck.class);
    private static final Pattern TOPIC_ID = Pattern.compile("version: 0\\Rtopic_id: ([\\w-]{22})\\s*");

    private final Path folder;
    private final int node;
    private final String clusterId;
    private final List<Repair> repairs = new ArrayList<>();

    private interface Change {
        void make() throws IOException;
    }

    /** @param told the warning that is logged once the repair is made */
    private record Repair(String told, Change change) {}

    private FolderCheck(Path folder, int node, String clusterId) {
        this.folder = folder;
        this.node = node;
        this.clusterId = clusterId;
    }

    /** @throws Damage if something cannot be rebuilt */
    static void run(Path folder, int node, String clusterId) throws IOException {
        FolderCheck check = new FolderCheck(folder, node, clusterId);
        check.inspect();
        for (Repair repair : check.repairs) {
            repair.change.make();
            log.warn("{}", repair.told);
        }
    }

    private void inspect() throws IOException {
        Path metadataFolder = folder.resolve(MetadataLog.FOLDER);
        MetadataLog metadata = MetadataLog.read(metadataFolder, node);
        metadata.damagedSnapshots.forEach(this::discard);
        Path quorum = metadataFolder.resolve("quorum-state");
        if (Files.exists(quorum) && !textOf(quorum).matches("(?s)\\{\".*\"data_version\":\\d+}\\s*")) {
            discard(quorum);
        }
        for (Path partition : Folders.list(folder, ".+-\\d{1,9}")) {
            if (Files.isDirectory(partition)) {
                inspectPartition(partition, metadata);
            }
        }
        for (Path checkpoint : Folders.list(folder, ".+-checkpoint")) {
            inspectCheckpoint(checkpoint, "\\S+ \\d+ -?\\d+");
        }
        inspectIdentity(metadata);
        if (!Folders.list(folder, ".+-stray").isEmpty()) {
            log.warn(
                    "The folders named *-stray in {} hold records that Kafka set aside at an earlier start, and no longer serves.",
                    folder);
        }
    }

    /**
     * Rebuilds a damaged {@code meta.properties}. If the broker has never run, the file is deleted so that the folder is
     * formatted.
     */
    private void inspectIdentity(MetadataLog metadata) throws IOException {
        Path file = folder.resolve("meta.properties");
        String text = textOf(file);
        boolean whole = text.endsWith("\n")
                && Stream.of("version", "node.id", "cluster.id", "directory.id")
                        .allMatch(key -> text.contains(key + "="));
        Optional<Uuid> directory = metadata.directory();
        if (!whole && directory.isPresent()) {
            rewrite(
                    file,
                    "version=1\nnode.id=" + node + "\ncluster.id=" + clusterId + "\ndirectory.id=" + directory.get()
                            + "\n");
        } else if (!whole && Files.exists(file)) {
            discard(file);
        }
    }

    private void inspectPartition(Path partition, MetadataLog metadata) throws IOException {
        List<Segment> segments = Segment.in(partition);
        inspectTopicId(partition, segments, metadata);
        inspectCheckpoint(partition.resolve("leader-epoch-checkpoint"), "\\d+ \\d+");
        // Kafka opens its metadata log as if after a crash, every time.
        boolean stoppedCleanly =
                Files.exists(folder.resolve(".kafka_cleanshutdown")) && !partition.endsWith(MetadataLog.FOLDER);
        for (Segment segment : segments) {
            boolean last = segment.equals(segments.get(segments.size() - 1));
            OptionalLong indexed = segment.lastIndexed();
            long readable = segment.read(indexed.orElse(0), batch -> {});
            if (readable < segment.size()) {
                inspectUnreadable(segment, last);
            } else if (!last && segment.isShorterThanIndexed()) {
                throw new Damage(
                        segment.file(),
                        "it is shorter than its indexes say. To go on without the lost records, delete its .index and .timeindex files");
            } else if (indexed.isEmpty() && (stoppedCleanly || !last)) {
                // After a crash the last segment's indexes are never in order, and Kafka builds them again by itself.
                reindex(segment);
            }
        }
    }

    /** A crash may tear the last write, so that much is dropped. The operator must decide on any larger damage. */
    private void inspectUnreadable(Segment segment, boolean last) throws IOException {
        long readable = segment.read(0, batch -> {});
        long rest = segment.size() - readable;
        if (rest > 0 && (!last || rest > Cluster.LARGEST_RECORD)) {
            throw new Damage(
                    segment.file(),
                    "its last " + new ByteSize(rest)
                            + " cannot be read. To go on without the records there, run \"truncate --size=" + readable
                            + " " + segment.file() + "\" and delete its .index and .timeindex files");
        }
        if (rest == 0) {
            reindex(segment);
            return;
        }
        Path aside = folder.resolve(requireNonNull(segment.file().getParent()).getFileName() + "."
                + segment.firstOffset() + "." + readable + ".dropped");
        repairs.add(new Repair(
                "The last " + new ByteSize(rest) + " of " + segment.file()
                        + " cannot be read, and are dropped. A copy is in " + aside
                        + "; delete it when you have looked at it.",
                () -> {
                    segment.copyRest(readable, aside);
                    segment.dropIndexes();
                }));
    }

    private void reindex(Segment segment) {
        repairs.add(new Repair(
                "The indexes of " + segment.file() + " did not fit it, and are built again.", segment::dropIndexes));
    }

    private void inspectTopicId(Path partition, List<Segment> segments, MetadataLog metadata) throws IOException {
        String name = partition.getFileName().toString();
        int dash = name.lastIndexOf('-');
        Optional<Uuid> known = name.equals(MetadataLog.FOLDER)
                ? Optional.of(Uuid.METADATA_TOPIC_ID)
                : metadata.idOf(name.substring(0, dash), Integer.parseInt(name.substring(dash + 1)));
        Path file = partition.resolve("partition.metadata");
        Matcher own = TOPIC_ID.matcher(textOf(file));
        if (!own.matches() && known.isPresent()) {
            rewrite(file, "version: 0\ntopic_id: " + known.get());
            return;
        }
        boolean accountedFor = own.matches()
                && (known.equals(Optional.of(Uuid.fromString(own.group(1))))
                        || metadata.wasRemoved(Uuid.fromString(own.group(1))));
        if (!accountedFor
                && segments.stream().anyMatch(segment -> segment.file().toFile().length() > 0)) {
            throw new Damage(
                    metadata.lastRead, "it no longer names the partition " + name + ", whose records are still here");
        }
    }

    /** A checkpoint file holds a version, a count and that many entries. Kafka rebuilds a deleted file from the logs. */
    private void inspectCheckpoint(Path file, String entry) throws IOException {
        String text = textOf(file);
        List<String> lines = text.lines().toList();
        boolean whole = text.endsWith("\n")
                && lines.size() >= 2
                && lines.get(0).equals("0")
                && lines.get(1).equals(String.valueOf(lines.size() - 2))
                && lines.stream().skip(2).allMatch(line -> line.matches(entry));
        if (!whole && !text.isEmpty()) {
            discard(file);
        }
    }

    private void discard(Path file) {
        repairs.add(new Repair(
                file + " was damaged, and has been deleted. Kafka does without the file, or makes it anew.",
                () -> Files.delete(file)));
    }

    private void rewrite(Path file, String content) {
        repairs.add(new Repair(
                file + " was damaged, and has been rebuilt from the metadata log.",
                () -> DurableFiles.write(file, out -> out.write(content.getBytes(UTF_8)))));
    }

    /** Empty for a file that is missing. */
    private static String textOf(Path file) throws IOException {
        return Files.exists(file) ? Files.readString(file, ISO_8859_1) : "";
    }
}
