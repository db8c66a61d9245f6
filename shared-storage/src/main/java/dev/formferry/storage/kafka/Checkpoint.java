package dev.formferry.storage.kafka;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * What is committed beside an offset, as {@code outcomes=17 topic=ID}. Earlier releases wrote only the first part, or added
 * {@code tiers=6}.
 *
 * @param outcomesFrom the first outcome that can still matter
 * @param topicId of the retry topic that the offset is in
 */
public record Checkpoint(long outcomesFrom, @Nullable String topicId) {
    private static final Pattern SYNTAX = Pattern.compile("outcomes=(\\d{1,18})(?: topic=(\\S+))?(?: tiers=\\d+)?");

    public static Checkpoint of(long outcomesFrom, String topic, ChannelTopics topics) {
        return new Checkpoint(outcomesFrom, Objects.toString(topics.ids().get(topic), null));
    }

    public static Checkpoint of(OffsetAndMetadata commit) {
        Matcher parts = SYNTAX.matcher(commit.metadata());
        return parts.matches()
                ? new Checkpoint(Long.parseLong(parts.group(1)), parts.group(2))
                : new Checkpoint(0, null);
    }

    /** Whether the topic has been deleted and created again since this checkpoint was committed. */
    public boolean isOfAnother(String topic, ChannelTopics topics) {
        return topicId != null && !topicId.equals(String.valueOf(topics.ids().get(topic)));
    }

    public OffsetAndMetadata at(long offset) {
        return new OffsetAndMetadata(offset, "outcomes=" + outcomesFrom + (topicId == null ? "" : " topic=" + topicId));
    }
}
