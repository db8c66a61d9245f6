package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.RESTORE;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.audit.AuditProgress;
import dev.formferry.operations.audit.Bookmark;
import dev.formferry.operations.progress.Progress;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.kafka.TopicSetup;
import dev.formferry.storage.records.InboxRecalled;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RestoredMail;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.UnfinishedRestore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.springframework.core.NestedExceptionUtils;

/**
 * Fills an empty installation from an archive, in constant memory. A memo keeps the workers away until all of it is there.
 * A second run writes everything again, which in compacted topics changes nothing.
 */
public final class Restore {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private final Cluster cluster;
    private final Topics topics;
    private final KafkaClients clients;
    private final Archive archive;

    public Restore(KafkaClients clients, Archive archive) {
        this.cluster = clients.cluster();
        this.topics = cluster.topics();
        this.clients = clients;
        this.archive = archive;
    }

    /** Throws unless the installation has no submissions, or holds an unfinished restore of this same archive. */
    public void requireEmpty() {
        try (TopicReader reader = new TopicReader(clients)) {
            Optional<String> unfinished =
                    clients.tables().of(RESTORE).current().get(RecordType.ONLY).map(UnfinishedRestore::archive);
            boolean used = reader.hasRecords(topics.submissions());
            if (used && !unfinished.equals(Optional.of(archive.manifest().id()))) {
                String holds = unfinished.isPresent() ? " holds part of another backup" : " already holds submissions";
                throw new Problem(
                        "Kafka at " + cluster.address() + holds
                                + ", and a restore takes only an empty installation. Use a new data folder, or another kafka.topic-prefix.");
            }
        }
    }

    /** Returns how many records and uploads there were. */
    public Backup.Summary run(FileStore files, Progress progress) {
        Manifest manifest = archive.manifest();
        List<String> optional = topics.optional().stream()
                .filter(name -> manifest.topics()
                        .contains(name.substring(topics.prefix().length())))
                .toList();
        new TopicSetup(cluster, clients.admin()).ensureCompacted(manifest.partitions(), optional);
        progress.expect(archive.counts().records());
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR);
                TopicReader reader = new TopicReader(clients)) {
            writer.write(RESTORE.put(RecordType.ONLY, new UnfinishedRestore(manifest.id())));
            awaitNoWorker();
            forgetOwnNotes(writer);
            Refill refill = new Refill(topics, manifest, writer, reader, files, progress);
            archive.visit(refill);
            refill.finishSubmissions();
            if (ConfigFiles.sentRealMail(archive)) {
                writer.write(RestoredMail.TYPE.put(RecordType.ONLY, new RestoredMail(refill.lastPost())));
            }
            awaitNoWorker();
            for (Channel channel : Channel.values()) {
                Map<Integer, Manifest.Finished> finished = refill.finished(channel);
                commit(channel, finished);
                writer.write(AuditProgress.TYPE.put(channel.label(), auditOf(finished, refill.lastPost())));
            }
            if (manifest.installation() != null) {
                writer.write(
                        Installation.ORIGIN.put(manifest.installation(), new Installation.Origin(manifest.madeAt())));
            }
            writer.write(RESTORE.remove(RecordType.ONLY));
            return new Backup.Summary(
                    archive.file(), archive.counts().records(), archive.counts().uploads());
        } catch (IOException | Problem failure) {
            throw new Problem(
                    "The restore stopped: " + Problem.reason(failure)
                            + ". No mail is sent until you have run the restore again.",
                    failure);
        }
    }

    /** What this installation has noted of its own forms and mail would be taken for facts about the archive's. */
    private void forgetOwnNotes(RecordWriter writer) {
        for (RecordType<?> type : List.of(
                FormRecords.FILE_FORM,
                FormRecords.LATER_FILE_FORM,
                FormRecords.FILE_SEEN,
                FormRecords.JOINED,
                InboxRecalled.TYPE)) {
            writer.write(clients.tables().of(type).current().all().keySet().stream()
                    .map(type::remove)
                    .toList());
        }
    }

    /**
     * Tells the audit what the backup counts as finished, so that none of it is sent again even if its outcomes are gone.
     */
    private AuditProgress auditOf(Map<Integer, Manifest.Finished> finished, Instant lastPost) {
        Map<TopicPartition, Bookmark> bookmarks = new HashMap<>();
        finished.forEach((partition, upTo) -> bookmarks.put(
                new TopicPartition(topics.submissions(), partition),
                Bookmark.restored(new Bookmark.Finished(upTo.submissions(), lastPost.toEpochMilli()))));
        return new AuditProgress(archive.madeAt(), true, 0, AuditProgress.logsOf(bookmarks));
    }

    private void awaitNoWorker() {
        Stopwatch waited = TimeSource.SYSTEM.stopwatch();
        while (Stream.of(Channel.values())
                .anyMatch(channel -> !clients.membersOf(channel).isEmpty())) {
            if (waited.hasRun(PATIENCE)) {
                throw new Problem("a worker has not paused for the restore; stop that worker, or upgrade it");
            }
            TimeSource.SYSTEM.sleep(Duration.ofMillis(200));
        }
    }

    /** The retry topics are not restored. The audit finds what was waiting in them. */
    private void commit(Channel channel, Map<Integer, Manifest.Finished> finished) {
        String group = topics.group(channel);
        try {
            cluster.await(clients.admin().deleteConsumerGroups(List.of(group)).all());
        } catch (Problem problem) {
            if (!(NestedExceptionUtils.getMostSpecificCause(problem) instanceof GroupIdNotFoundException)) {
                throw problem;
            }
        }
        Map<TopicPartition, OffsetAndMetadata> commits = new HashMap<>();
        finished.forEach((partition, upTo) -> commits.put(
                new TopicPartition(topics.submissions(), partition),
                new Checkpoint(upTo.outcomes(), null).at(upTo.submissions())));
        if (!commits.isEmpty()) {
            cluster.await(
                    clients.admin().alterConsumerGroupOffsets(group, commits).all());
        }
    }
}
