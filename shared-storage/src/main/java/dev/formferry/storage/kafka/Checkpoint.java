package dev.formferry.storage.kafka;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.storage.records.LaneCheckpoint;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * What is committed beside an offset, as {@code outcomes=17 topic=ID finished=5 lanes}. Earlier releases wrote only the first
 * two parts, or added {@code tiers=6}.
 *
 * @param outcomesFrom the first outcome that can still matter to a worker that starts from the offset
 * @param topicId of the retry topic that the offset is in
 * @param finishedAhead how many records after the offset are finished, because their lanes have overtaken
 * @param hasLanes whether a {@link LaneCheckpoint} lets a worker start further on
 */
public record Checkpoint(long outcomesFrom, @Nullable String topicId, long finishedAhead, boolean hasLanes) {

    private static final Pattern SYNTAX = Pattern.compile(
            "outcomes=(\\d{1,18})(?: topic=(\\S+))?(?: tiers=\\d+)?(?: finished=(\\d{1,18}))?( lanes)?");

    public Checkpoint(long outcomesFrom, @Nullable String topicId) {
        this(outcomesFrom, topicId, 0, false);
    }

    public static Checkpoint of(OffsetAndMetadata commit) {
        Matcher parts = SYNTAX.matcher(commit.metadata());
        return parts.matches()
                ? new Checkpoint(
                        Long.parseLong(parts.group(1)),
                        parts.group(2),
                        Long.parseLong(requireNonNullElse(parts.group(3), "0")),
                        parts.group(4) != null)
                : new Checkpoint(0, null);
    }

    /** Whether the topic has been deleted and created again since this checkpoint was committed. */
    public boolean isOfAnother(String topic, ChannelTopics topics) {
        return topicId != null && !topicId.equals(topics.idOf(topic));
    }

    public OffsetAndMetadata at(long offset) {
        return new OffsetAndMetadata(
                offset,
                "outcomes=" + outcomesFrom + (topicId == null ? "" : " topic=" + topicId)
                        + (finishedAhead == 0 ? "" : " finished=" + finishedAhead) + (hasLanes ? " lanes" : ""));
    }
}
