package dev.formferry.storage.kafka;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The topics that one channel reads, as they are now. A worker rejoins its group when any of this changes.
 *
 * @param ids the retry topics' ids, by name. A topic that was deleted and created again has a new id
 */
public record ChannelTopics(SortedMap<Integer, String> tiers, Map<String, Uuid> ids, int partitions) {
    static final ChannelTopics NONE = new ChannelTopics(Collections.emptySortedMap(), Map.of(), 0);

    /** Returns null for {@code submissions}, which is never created anew. */
    public @Nullable String idOf(String topic) {
        return Objects.toString(ids.get(topic), null);
    }
}
