package dev.formferry.storage.kafka;

import dev.formferry.storage.files.DiskSpace;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What can be wrong with a Kafka that answers: its topics' settings and its disk. Each change is logged once. */
public final class KafkaHealth {
    private static final Logger log = LoggerFactory.getLogger(KafkaHealth.class);
    private static final int SECONDS_PER_AUDIT = 15;
    private static final int SECONDS_PER_ROOMY_DISK = 5;
    private static final long ROOMY = 4L << 30;

    /** A post is also written as an outcome, and twice in the console's index. */
    private static final int COPIES = 4;

    private final AtomicLong room = new AtomicLong(Long.MAX_VALUE);
    private volatile TopicAudit topics = TopicAudit.NONE;
    private boolean full;
    private long looks;

    KafkaHealth() {}

    public TopicAudit topics() {
        return topics;
    }

    /** Counts a record against the room that was last seen, so that a burst cannot pass the floor between two looks. */
    public boolean tryReserve(int bytes) {
        return room.addAndGet(-(long) COPIES * bytes) > 0;
    }

    /** Whether the disk is nearly full or a topic loses records, so that no look should be left out. */
    boolean needsWatching() {
        return room.get() < ROOMY || !topics.losses().isEmpty();
    }

    void look(Cluster cluster, Admin admin, Set<String> existing, boolean thoroughly, Polling polling) {
        looks++;
        if (thoroughly
                || polling.isTurnOf(SECONDS_PER_AUDIT, looks)
                || !topics.losses().isEmpty()) {
            note(TopicAudit.of(cluster, admin, existing));
        }
        if (thoroughly || polling.isTurnOf(SECONDS_PER_ROOMY_DISK, looks) || room.get() < ROOMY) {
            lookAtDisks(cluster, admin);
        }
    }

    /** A broker is slow to answer just when its disk fills, so without an answer the last one holds. */
    void lookAtDisks(Cluster cluster, Admin admin) {
        BrokerDisks.of(cluster, admin).ifPresent(this::note);
    }

    private void note(TopicAudit audit) {
        if (!audit.losses().equals(topics.losses())) {
            audit.losses().forEach(loss -> log.error("This role is not ready. {}", loss));
            if (audit.losses().isEmpty()) {
                log.info("The topics no longer lose records.");
            }
        }
        audit.warnings().stream()
                .filter(warning -> !topics.warnings().contains(warning))
                .forEach(warning -> log.warn("{}", warning));
        topics = audit;
    }

    private void note(DiskSpace disk) {
        room.set(disk.room());
        if (disk.isFull() && !full) {
            log.error("Posts are refused because the disk is full at Kafka: {}. Mail is still sent.", disk.describe());
        } else if (full && !disk.isFull()) {
            log.info("Kafka's disk has room again.");
        }
        full = disk.isFull();
    }
}
