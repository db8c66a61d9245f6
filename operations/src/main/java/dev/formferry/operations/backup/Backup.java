package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.operations.progress.Progress;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.DataFeature;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads a running installation into an archive. Only the keys that one partition has lately removed are held in memory. */
public final class Backup {

    private final Topics topics;
    private final KafkaClients clients;
    private final FileStore files;
    private final Gaps gaps;
    private final @Nullable ClientPart part;

    /** @param file where the archive is. An incomplete archive may be beside the file that was asked for */
    public record Summary(Path file, long records, long uploads) {}

    /**
     * @param gaps collects whatever the backup cannot save
     * @param part null for the whole installation
     */
    public Backup(KafkaClients clients, FileStore files, Gaps gaps, @Nullable ClientPart part) {
        this.part = part;
        this.gaps = gaps;
        this.topics = clients.topics();
        this.clients = clients;
        this.files = files;
    }

    /**
     * Writes an archive that only the current user can read. The file appears only once it is wholly on disk. An archive
     * with gaps never replaces an earlier file.
     */
    public Summary write(Path file, ConfigReader config, Progress progress) {
        try (TopicReader reader = new TopicReader(clients);
                Scratch scratch = new Scratch(file)) {
            Installation installation = new Installation(clients, reader);
            requireOwn(file, installation);
            Path partial = scratch.newFile();
            ArchiveWriter.Counts counts;
            try (ArchiveWriter archive = new ArchiveWriter(AboveTheFloor.to(partial))) {
                Manifest manifest = describe(reader, installation);
                archive.json(ArchiveWriter.MANIFEST, manifest);
                if (part == null) {
                    ConfigFiles.write(config, archive, gaps);
                } else {
                    part.writeConfig(archive);
                    part.findSubmissions(reader, topics);
                }
                UploadCopier uploads = new UploadCopier(files, scratch.newFile());
                copyTopics(manifest, reader, archive, uploads, progress);
                uploads.addFailuresTo(gaps, clients, reader);
                addLosses();
                if (!gaps.isEmpty()) {
                    archive.bytes(ArchiveWriter.GAPS, gaps.describe().getBytes(UTF_8));
                }
                counts = archive.finish();
            }
            return new Summary(commit(partial, file, installation), counts.records(), counts.uploads());
        } catch (IOException | UncheckedIOException failure) {
            throw new Problem("The backup " + file + " was not made: " + Problem.reason(failure) + ".", failure);
        }
    }

    /** Counts records that Kafka has lost as gaps, so that the earlier archive, which may still have them, is kept. */
    private void addLosses() {
        RecordsLost.latest(clients.tables()).flatMap(RecordsLost::trouble).ifPresent(lost -> gaps.add(lost.text()));
    }

    /** A client's archive must not take the place of the nightly one, nor the other way round. */
    private boolean hasTheSameScope(Path file) {
        return Archive.manifestOf(file)
                .map(earlier -> Objects.equals(earlier.client(), client()))
                .orElse(true);
    }

    private @Nullable String client() {
        return part == null ? null : part.client();
    }

    private void requireOwn(Path file, Installation installation) {
        if (!hasTheSameScope(file)) {
            throw new Problem(file + " is a backup of "
                    + (part == null ? "one client" : "another client or of a whole installation")
                    + ", and was left as it is. Choose another name.");
        }
        if (installation.isForeign(file)) {
            throw new Problem(file
                    + " is a backup of another installation, and was left as it is. Check that --data or --kafka names the"
                    + " right installation. If it does, move that file aside or choose another name.");
        }
    }

    private Path commit(Path partial, Path file, Installation installation) throws IOException {
        Path beside = Path.of(file + ".incomplete");
        Path place = gaps.isEmpty() || !Files.exists(file) ? file : beside;
        // Another installation's backup may have finished meanwhile.
        requireOwn(place, installation);
        DurableFiles.commit(partial, place);
        if (gaps.isEmpty() && !installation.isForeign(beside) && hasTheSameScope(beside)) {
            Files.deleteIfExists(beside);
        }
        return place;
    }

    /**
     * Orders the topics so that claims are copied before submissions, and outcomes after submissions. A change during the
     * backup can then at worst let a unique value be used twice or a mail be sent twice. It can never cause a value to be
     * refused or a mail to be skipped.
     */
    private Manifest describe(TopicReader reader, Installation installation) {
        Map<Channel, Map<Integer, Manifest.Finished>> finished =
                Stream.of(Channel.values()).collect(toMap(channel -> channel, this::finished));
        Set<String> existing = clients.topicNames();
        List<String> names = Stream.of(List.of(topics.nameOf(Topic.CLAIMS)), topics.compacted(), topics.optional())
                .flatMap(List::stream)
                .distinct()
                .filter(existing::contains)
                .map(name -> name.substring(topics.prefix().length()))
                .toList();
        String id = UUID.randomUUID().toString();
        Instant now = TimeSource.SYSTEM.instant();
        int partitions = reader.partitions(topics.submissions()).size();
        List<String> features = DataFeature.inUse(clients.tables());
        return new Manifest(
                Manifest.VERSION,
                id,
                now,
                topics.prefix(),
                partitions,
                names,
                finished,
                features,
                installation.id(),
                client());
    }

    private Map<Integer, Manifest.Finished> finished(Channel channel) {
        Map<Integer, Manifest.Finished> finished = new TreeMap<>();
        clients.commitsOf(channel).forEach((partition, commit) -> {
            if (partition.topic().equals(topics.submissions())) {
                long outcomes = Checkpoint.of(commit).outcomesFrom();
                finished.put(partition.partition(), new Manifest.Finished(commit.offset(), outcomes));
            }
        });
        return finished;
    }

    private void copyTopics(
            Manifest manifest, TopicReader reader, ArchiveWriter archive, UploadCopier uploads, Progress progress) {
        List<TopicPartition> all = manifest.topics().stream()
                .flatMap(topic -> reader.partitions(manifest.prefix() + topic).stream())
                .toList();
        progress.expect(
                reader.ends(all).values().stream().mapToLong(Long::longValue).sum());
        Table<Instant> cancelled = clients.tables().of(Cancellation.UP_TO).current();
        for (TopicPartition partition : all) {
            String topic = partition.topic().substring(manifest.prefix().length());
            Erased erased = new Erased(partition, topics, cancelled, reader);
            Map<TopicPartition, Long> position = Map.of(partition, 0L);
            // Read twice: during the first reading, compaction may drop a record in favour of a newer one that lies
            // past the end of that reading.
            for (int reading = 0; reading < 2; reading++) {
                position = reader.read(position, record -> {
                    if (!erased.includes(record)) {
                        copy(topic, record, archive, uploads);
                    }
                    progress.advance(1);
                });
            }
        }
    }

    private void copy(
            String topic, ConsumerRecord<String, byte[]> record, ArchiveWriter archive, UploadCopier uploads) {
        try {
            StoredRecord stored = part == null
                    ? StoredRecord.of(record)
                    : part.take(topics.find(record.topic()).orElseThrow(), record)
                            .orElse(null);
            if (stored == null) {
                return;
            }
            archive.add(topic, stored);
            Optional<Submission> submission =
                    SUBMISSION.read(record.topic().equals(topics.submissions()) ? stored.value() : null);
            if (submission.isPresent()) {
                uploads.copy(submission.get(), archive);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
