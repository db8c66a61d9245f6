package dev.formferry.operations.backup;

import static java.util.Objects.requireNonNull;

import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topics;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/** Tells this installation's archives from those of others, which a backup must never replace. */
record Installation(KafkaClients clients, TopicReader reader) {
    /** By the id of each installation that this one was restored from, the time of that backup. */
    static final RecordType<Origin> ORIGIN = RecordKind.RESTORED_FROM.memo(Origin.class);

    record Origin(Instant upTo) {}

    /** Kafka gives every topic that it creates a random id. */
    String id() {
        String topic = clients.topics().submissions();
        return requireNonNull(clients.cluster()
                        .await(clients.admin().describeTopics(List.of(topic)).allTopicNames())
                        .get(topic))
                .topicId()
                .toString();
    }

    /** Whether the file is another installation's backup. A restored installation owns the archive that it came from, and those before it. */
    boolean isForeign(Path file) {
        return Archive.manifestOf(file)
                .filter(manifest -> !isOwn(manifest, file))
                .isPresent();
    }

    private boolean isOwn(Manifest manifest, Path file) {
        if (manifest.installation() != null) {
            return manifest.installation().equals(id())
                    || clients.tables()
                            .of(ORIGIN)
                            .current()
                            .get(manifest.installation())
                            .filter(origin -> !manifest.madeAt().isAfter(origin.upTo))
                            .isPresent();
        }
        // Releases before 0.4.0 named no installation. A submission's id is random, and stays in the outcomes after an
        // erasure.
        Set<String> ids = Archive.firstSubmissionsIn(file);
        Topics topics = clients.topics();
        return ids.isEmpty() || hasAny(topics.submissions(), ids) || hasAny(topics.outcomes(), ids);
    }

    private boolean hasAny(String topic, Set<String> ids) {
        AtomicBoolean found = new AtomicBoolean();
        reader.catchUp(topic, new HashMap<>(), record -> {
            if (ids.contains(String.valueOf(record.key()).split("/", 2)[0])) {
                found.set(true);
            }
        });
        return found.get();
    }
}
