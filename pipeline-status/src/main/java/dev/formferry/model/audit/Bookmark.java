package dev.formferry.model.audit;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.text.Digests;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * The audit's place in one partition of one topic. It names the log's last record too, and so notices a log that has
 * become shorter or was replaced, even if the log has grown again since.
 *
 * @param audited every record before this offset has been accounted for
 * @param end where the log ended
 * @param lastRecord a digest of the key and the time of the record before that end
 */
public record Bookmark(long audited, long end, String lastRecord) {
    public static final Bookmark START = new Bookmark(0, 0, "none");

    public static String nameOf(ConsumerRecord<String, byte[]> record) {
        return Digests.name(String.valueOf(record.key()), String.valueOf(record.timestamp()))
                .substring(0, 10);
    }

    public Bookmark auditedUpTo(long offset) {
        return new Bookmark(offset, end, lastRecord);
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
            if (record.offset() == bookmark.end - 1 && !nameOf(record).equals(bookmark.lastRecord)) {
                broken.add(log);
            }
        }
        return broken;
    }
}
