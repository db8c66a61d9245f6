package dev.formferry.launcher.broker;

import dev.formferry.model.Problem;
import dev.formferry.storage.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the log of the groups' offsets short. After a crash the broker loads that log twice, and if the first load is still
 * running it can forget to expire the members from before the crash. Kafka compacts only closed segments.
 */
public final class OffsetsLog {
    private static final Logger log = LoggerFactory.getLogger(OffsetsLog.class);
    private static final String TOPIC = "__consumer_offsets";

    /** The least that Kafka allows. */
    static final int SEGMENT_BYTES = 1024 * 1024;

    private OffsetsLog() {}

    /**
     * Lowers the segment size of the existing topic. The broker's setting applies only when the topic is created, so a
     * topic from an earlier release has segments of 100 MiB.
     */
    public static void shorten(Path dataFolder, Cluster cluster) {
        try {
            if (Segment.in(dataFolder.resolve(EmbeddedBroker.FOLDER).resolve(TOPIC + "-0")).stream()
                    .anyMatch(segment -> segment.file().toFile().length() > SEGMENT_BYTES)) {
                AlterConfigOp small = new AlterConfigOp(
                        new ConfigEntry("segment.bytes", String.valueOf(SEGMENT_BYTES)), AlterConfigOp.OpType.SET);
                try (Admin admin = cluster.admin()) {
                    cluster.await(admin.incrementalAlterConfigs(
                                    Map.of(new ConfigResource(ConfigResource.Type.TOPIC, TOPIC), List.of(small)))
                            .all());
                }
            }
        } catch (IOException | Problem failure) {
            log.warn(
                    "The segment size of {} could not be lowered, and the next start will try again: {}",
                    TOPIC,
                    Problem.reason(failure));
        }
    }
}
