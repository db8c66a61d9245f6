package dev.formferry.launcher.backup;

import static dev.formferry.model.stored.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.files.DurableFiles;
import dev.formferry.model.files.FileStore;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.Checkpoint;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads a running installation into an archive, in constant memory. */
public final class Backup {

    private final Cluster cluster;
    private final KafkaClients clients;
    private final FileStore files;
    private long gone;

    /** @param gone uploads that a record names and the store no longer has, as after an erasure */
    public record Summary(long records, long uploads, long gone) {}

    public Backup(KafkaClients clients, FileStore files) {
        this.cluster = clients.cluster();
        this.clients = clients;
        this.files = files;
    }

    /** The file is its owner's alone, and appears only when it is whole and on disk. */
    public Summary write(Path file, ConfigReader config, Progress progress) {
        try {
            Path partial =
                    Files.createTempFile(file.toAbsolutePath().getParent(), "." + file.getFileName(), ".partial");
            partial.toFile().deleteOnExit();
            try (TopicReader reader = new TopicReader(clients);
                    ArchiveWriter archive =
                            new ArchiveWriter(new BufferedOutputStream(Files.newOutputStream(partial)))) {
                Manifest manifest = describe(reader);
                archive.json(ArchiveWriter.MANIFEST, manifest);
                ConfigFiles.write(config, archive);
                copyTopics(manifest, reader, archive, progress);
                ArchiveWriter.Counts counts = archive.finish();
                archive.close();
                DurableFiles.commit(partial, file);
                return new Summary(counts.records(), counts.uploads(), gone);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException | UncheckedIOException failure) {
            throw new Problem("The backup " + file + " was not made: " + Problem.reason(failure) + ".", failure);
        }
    }

    /**
     * Claims come before their submissions and outcomes after theirs. So whatever happens meanwhile can at worst let a
     * value be used twice or a mail go twice, and never refuses or skips one.
     */
    private Manifest describe(TopicReader reader) {
        Topics topics = cluster.topics();
        Map<Channel, Map<Integer, Manifest.Finished>> finished =
                Stream.of(Channel.values()).collect(toMap(channel -> channel, this::finished));
        Set<String> existing = clients.topicNames();
        List<String> names = Stream.of(List.of(topics.claims()), topics.compacted(), topics.optional())
                .flatMap(List::stream)
                .distinct()
                .filter(existing::contains)
                .map(name -> name.substring(topics.prefix().length()))
                .toList();
        return new Manifest(
                Manifest.VERSION,
                UUID.randomUUID().toString(),
                TimeSource.SYSTEM.instant(),
                topics.prefix(),
                reader.partitions(topics.submissions()).size(),
                names,
                finished);
    }

    private Map<Integer, Manifest.Finished> finished(Channel channel) {
        Map<Integer, Manifest.Finished> finished = new TreeMap<>();
        clients.commitsOf(channel).forEach((partition, commit) -> {
            if (partition.topic().equals(cluster.topics().submissions())) {

                finished.put(
                        partition.partition(),
                        new Manifest.Finished(
                                commit.offset(), Checkpoint.of(commit).outcomesFrom()));
            }
        });
        return finished;
    }

    private void copyTopics(Manifest manifest, TopicReader reader, ArchiveWriter archive, Progress progress) {
        List<TopicPartition> all = manifest.topics().stream()
                .flatMap(topic -> reader.partitions(manifest.prefix() + topic).stream())
                .toList();
        progress.expect(
                reader.ends(all).values().stream().mapToLong(Long::longValue).sum());
        for (String topic : manifest.topics()) {
            Map<TopicPartition, Long> positions = new HashMap<>();
            // Twice: while the first reading lasts, compaction may drop a record for one that lies past its end.
            for (int reading = 0; reading < 2; reading++) {
                reader.catchUp(manifest.prefix() + topic, positions, record -> {
                    copy(topic, record, archive);
                    progress.advance(1);
                });
            }
        }
    }

    private void copy(String topic, ConsumerRecord<String, byte[]> record, ArchiveWriter archive) {
        try {
            archive.add(topic, StoredRecord.of(record));
            if (record.topic().equals(cluster.topics().submissions())) {
                for (StoredFile file :
                        SUBMISSION.read(record.value()).map(Submission::files).orElse(List.of())) {
                    try (InputStream content = files.open(file.key())) {
                        archive.upload(file, content);
                    } catch (NoSuchFileException erased) {
                        gone++;
                    }
                }
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
