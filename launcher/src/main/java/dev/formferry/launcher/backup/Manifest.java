package dev.formferry.launcher.backup;

import dev.formferry.model.records.Channel;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The archive's first entry.
 *
 * @param topics without their prefix, in the order in which they follow
 * @param finished how far each channel's workers were before anything was read, by partition
 */
record Manifest(
        int version,
        String id,
        Instant madeAt,
        String prefix,
        int partitions,
        List<String> topics,
        Map<Channel, Map<Integer, Finished>> finished) {
    static final int VERSION = 1;

    /**
     * @param submissions every submission before this offset has an outcome
     * @param outcomes no outcome before this offset is about a submission past the offset {@code submissions}
     */
    record Finished(long submissions, long outcomes) {}

    Optional<Finished> finished(Channel channel, int partition) {
        return Optional.ofNullable(finished.getOrDefault(channel, Map.of()).get(partition));
    }
}
