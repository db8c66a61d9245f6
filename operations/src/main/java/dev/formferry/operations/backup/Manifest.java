package dev.formferry.operations.backup;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.DataFeature;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The archive's first entry.
 *
 * @param topics without their prefix, in the order in which they follow
 * @param finished how far each channel's workers were before anything was read, by partition
 * @param features the labels of the {@link DataFeature}s that the records use
 * @param installation its {@link Installation#id}. Releases before 0.4.0 wrote none
 * @param client null unless the archive has only this client
 */
record Manifest(
        int version,
        String id,
        Instant madeAt,
        String prefix,
        int partitions,
        List<String> topics,
        Map<Channel, Map<Integer, Finished>> finished,
        @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> features,
        @Nullable String installation,
        @Nullable String client) {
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
