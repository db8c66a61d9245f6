package dev.formferry.worker.engine;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.kafka.ChannelTopics;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * What is committed beside an offset, as {@code outcomes=17 topic=ID tiers=6}. Version 1 has only the first part.
 *
 * @param outcomesFrom the first outcome that can still matter
 * @param topicId of the retry topic that the offset is in
 * @param tiers how many retry topics there were
 */
public record Checkpoint(long outcomesFrom, @Nullable String topicId, int tiers) {
    private static final Pattern SYNTAX = Pattern.compile("outcomes=(\\d{1,18})(?: topic=(\\S+) tiers=(\\d{1,4}))?");

    static Checkpoint of(long outcomesFrom, String topic, ChannelTopics topics) {
        return new Checkpoint(
                outcomesFrom,
                Objects.toString(topics.ids().get(topic), null),
                topics.tiers().size());
    }

    public static Checkpoint of(OffsetAndMetadata commit) {
        Matcher parts = SYNTAX.matcher(commit.metadata());
        return parts.matches()
                ? new Checkpoint(
                        Long.parseLong(parts.group(1)),
                        parts.group(2),
                        Integer.parseInt(requireNonNullElse(parts.group(3), "0")))
                : new Checkpoint(0, null, 0);
    }

    /** Whether its topic has been deleted and made again since. */
    boolean isOfAnother(String topic, ChannelTopics topics) {
        return topicId != null && !topicId.equals(String.valueOf(topics.ids().get(topic)));
    }

    /** Whether no retry topic can have gone unnoticed since. */
    boolean vouchesFor(ChannelTopics topics) {
        return topicId != null && tiers <= topics.tiers().size();
    }

    public OffsetAndMetadata at(long offset) {
        return new OffsetAndMetadata(
                offset, "outcomes=" + outcomesFrom + (topicId == null ? "" : " topic=" + topicId + " tiers=" + tiers));
    }
}
