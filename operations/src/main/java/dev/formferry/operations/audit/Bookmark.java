package dev.formferry.operations.audit;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.text.Digests;
import dev.formferry.storage.kafka.TopicReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The audit's place in one partition of one topic. It names the log's last record too, and so notices a log that has
 * become shorter or was replaced, even if the log has grown again since.
 *
 * @param audited every record before this offset has been accounted for
 * @param end where the log ended
 * @param lastKey a digest of the key of the record before that end
 * @param lastWritten that record's timestamp
 */
public record Bookmark(long audited, long end, String lastKey, long lastWritten, Finished finished) {
    public static final Bookmark START = new Bookmark(0, 0, "none", 0, new Finished(0, 0));

    /**
     * What was known to be finished before the log lost its end, or was restored. The records that have taken the lost
     * offsets since then are newer.
     *
     * @param before an offset
     * @param writtenUpTo a timestamp
     */
    public record Finished(long before, long writtenUpTo) {}

    /** For a log that a restore has filled. */
    public static Bookmark restored(Finished finished) {
        return new Bookmark(0, 0, START.lastKey, 0, finished);
    }

    public Bookmark auditedUpTo(long offset) {
        return new Bookmark(offset, end, lastKey, lastWritten, finished);
    }

    /** @param last the record before the new end, or null if compaction has removed that record */
    public Bookmark endingAt(long newEnd, @Nullable ConsumerRecord<String, byte[]> last) {
        return last == null
                ? new Bookmark(audited, newEnd, START.lastKey, lastWritten, finished)
                : new Bookmark(audited, newEnd, keyOf(last), last.timestamp(), finished);
    }

    /** Returns the bookmark for a log that has become shorter or was replaced. The log's audit starts again. */
    public Bookmark rewound() {
        return restored(audited >= finished.before ? new Finished(audited, lastWritten) : finished);
    }

    /** Whether this post is known to have had its outcomes. If Kafka has lost them since, the post is not sent again. */
    boolean vouchesFor(ConsumerRecord<String, byte[]> post) {
        return post.offset() < audited || (post.offset() < finished.before && post.timestamp() <= finished.writtenUpTo);
    }

    private static String keyOf(ConsumerRecord<String, byte[]> record) {
        return Digests.name(String.valueOf(record.key())).substring(0, 8);
    }

    /** The logs that no longer hold what their bookmarks name. A record that compaction has replaced is no loss. */
    public static Set<TopicPartition> broken(
            Map<TopicPartition, Bookmark> bookmarks, Map<TopicPartition, Long> ends, TopicReader reader) {
        Set<TopicPartition> broken = new HashSet<>();
        Map<TopicPartition, Long> named = new HashMap<>();
        bookmarks.forEach((log, bookmark) -> {
            if (bookmark.end > ends.getOrDefault(log, 0L)) {
                broken.add(log);
            } else if (bookmark.end > 0) {
                named.put(log, bookmark.end - 1);
            }
        });
        for (ConsumerRecord<String, byte[]> record : reader.firstOf(named)) {
            TopicPartition log = new TopicPartition(record.topic(), record.partition());
            Bookmark bookmark = requireNonNull(bookmarks.get(log));
            if (record.offset() == bookmark.end - 1 && !bookmark.equals(bookmark.endingAt(bookmark.end, record))) {
                broken.add(log);
            }
        }
        return broken;
    }
}
