package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import dev.formferry.operations.progress.Progress;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RestoredRecords;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Writes an archive's records and uploads. The records get new offsets, so the offsets that say how far the workers had
 * come are translated.
 */
final class Refill implements Archive.Visitor {

    private final Topics topics;
    private final Manifest manifest;
    private final RecordWriter writer;
    private final TopicReader reader;
    private final FileStore files;
    private final Progress progress;
    private final Map<Place, Long> finishedUpTo = new HashMap<>();
    private @Nullable Map<TopicPartition, Long> submissionEnds;
    private long lastPost;

    private record Place(Channel channel, String topic, int partition) {}

    Refill(
            Topics topics,
            Manifest manifest,
            RecordWriter writer,
            TopicReader reader,
            FileStore files,
            Progress progress) {
        this.topics = topics;
        this.manifest = manifest;
        this.writer = writer;
        this.reader = reader;
        this.files = files;
        this.progress = progress;
    }

    @Override
    public void upload(String key, InputStream content) throws IOException {
        Path temporary = Files.createTempFile("formferry-", ".upload");
        try {
            try (OutputStream out = Files.newOutputStream(temporary)) {
                content.transferTo(out);
            }
            files.put(key, temporary);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    @Override
    public void records(String name, List<StoredRecord> piece) {
        String topic = topics.prefix() + name;
        boolean hasTrails = topic.equals(topics.outcomes()) || topic.equals(topics.dead());
        if (hasTrails) {
            finishSubmissions();
        }
        List<StoredRecord> kept =
                topics.find(topic).map(known -> restoredOf(piece, known)).orElse(piece);
        List<Long> offsets = writer.write(kept.stream()
                .map(record -> restored(topic, record, hasTrails ? withNewTrail(record) : record.value()))
                .toList());
        for (int i = 0; i < kept.size(); i++) {
            note(topic, kept.get(i), offsets.get(i));
        }
        progress.advance(piece.size());
    }

    private static List<StoredRecord> restoredOf(List<StoredRecord> piece, Topic topic) {
        return piece.stream()
                .filter(record -> RecordKind.isRestored(topic, String.valueOf(record.key()), record.value()))
                .toList();
    }

    /** No restored submission was received after this. */
    Instant lastPost() {
        return Instant.ofEpochMilli(Math.max(lastPost, manifest.madeAt().toEpochMilli()) + 1);
    }

    private void note(String topic, StoredRecord record, long offset) {
        if (topic.equals(topics.submissions())) {
            lastPost = Math.max(lastPost, record.timestamp());
        }
        for (Channel channel : Channel.values()) {
            long limit = manifest.finished(channel, record.partition())
                    .map(old -> topic.equals(topics.submissions()) ? old.submissions() : old.outcomes())
                    .orElse(0L);
            if (record.offset() < limit) {
                finishedUpTo.put(new Place(channel, topic, record.partition()), offset + 1);
            }
        }
    }

    /**
     * Posts that were accepted during the restore lie among finished submissions, where the workers would skip them. This
     * method writes those posts again at the end of the log.
     */
    void finishSubmissions() {
        if (submissionEnds == null) {
            // A run that was cut short may have written a post again already, and only its last copy counts.
            Map<String, Long> lastCopies = new HashMap<>();
            reader.catchUp(topics.submissions(), new HashMap<>(), record -> {
                if (!RestoredRecords.includes(record)) {
                    lastCopies.put(record.partition() + "/" + record.key(), record.offset());
                }
            });
            reader.catchUp(topics.submissions(), new HashMap<>(), record -> {
                long skipped = Stream.of(Channel.values())
                        .mapToLong(channel -> upTo(channel, topics.submissions(), record.partition()))
                        .max()
                        .orElse(0);
                if (record.offset() < skipped
                        && record.offset() == lastCopies.getOrDefault(record.partition() + "/" + record.key(), -1L)) {
                    // Not labelled as restored: compaction may drop the original, and a second run must find this copy.
                    writer.write(any -> new ProducerRecord<>(
                            record.topic(), record.partition(), record.timestamp(), record.key(), record.value()));
                }
            });
            submissionEnds = reader.ends(reader.partitions(topics.submissions()));
        }
    }

    /**
     * Rewrites an outcome's trail for the new offsets. If the workers will read the outcome's submission again, they must
     * remember the outcome until they have read all restored submissions.
     */
    private byte @Nullable [] withNewTrail(StoredRecord record) {
        Outcome outcome = OUTCOME.read(record.value()).orElse(null);
        if (outcome == null) {
            return record.value();
        }
        long finished = manifest.finished(outcome.destination().channel(), record.partition())
                .map(Manifest.Finished::submissions)
                .orElse(0L);
        long end = requireNonNull(submissionEnds)
                .getOrDefault(new TopicPartition(topics.submissions(), record.partition()), 0L);
        boolean readAgain = outcome.trail().getOrDefault(manifest.prefix() + "submissions", finished - 1) >= finished
                || finished == 0;
        Outcome moved = outcome.withTrail(readAgain && end > 0 ? Map.of(topics.submissions(), end - 1) : Map.of());
        return DEAD_LETTER
                .read(record.value())
                .map(letter -> DEAD_LETTER.bytesOf(letter.with(moved)))
                .orElseGet(() -> OUTCOME.bytesOf(moved));
    }

    Map<Integer, Manifest.Finished> finished(Channel channel) {
        return manifest.finished().getOrDefault(channel, Map.of()).keySet().stream()
                .collect(toMap(
                        partition -> partition,
                        partition -> new Manifest.Finished(
                                upTo(channel, topics.submissions(), partition),
                                upTo(channel, topics.outcomes(), partition))));
    }

    private long upTo(Channel channel, String topic, int partition) {
        return finishedUpTo.getOrDefault(new Place(channel, topic, partition), 0L);
    }

    private static Write restored(String topic, StoredRecord record, byte @Nullable [] value) {
        ProducerRecord<String, byte[]> copy =
                new ProducerRecord<>(topic, record.partition(), record.timestamp(), record.key(), value);
        RestoredRecords.label(copy);
        return any -> copy;
    }
}
