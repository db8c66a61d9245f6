package dev.formferry.worker.audit;

import dev.formferry.operations.audit.Bookmark;
import dev.formferry.operations.audit.FullAudit;
import dev.formferry.operations.audit.Inquiry;
import dev.formferry.operations.audit.Lines;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.spam.SpamMark;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * The submissions that a window of new records in {@code marks} says are no spam. A mark may have held their deliveries, and
 * no other log changes when that mark is lifted.
 *
 * @param deliveries their deliveries' keys, by partition
 * @param reached where the window ends, unless it is empty
 * @param more whether records are left for another round
 */
record LiftedMarks(Map<Integer, Set<String>> deliveries, Map<TopicPartition, Long> reached, boolean more) {
    static LiftedMarks since(Map<TopicPartition, Bookmark> bookmarks, Lines lines, TopicReader reader) {
        TopicPartition log = new TopicPartition(lines.topics().marks(), 0);
        Bookmark bookmark = bookmarks.getOrDefault(log, Bookmark.START);
        long until = Math.min(bookmark.end(), bookmark.audited() + FullAudit.WINDOW);
        if (until <= bookmark.audited()) {
            return new LiftedMarks(Map.of(), Map.of(), false);
        }
        Set<String> ids = new HashSet<>();
        reader.read(Map.of(log, bookmark.audited()), Map.of(log, until), record -> {
            if (record.key() != null
                    && SpamMark.TYPE.read(record.value()).filter(SpamMark::spam).isEmpty()) {
                ids.add(record.key());
            }
        });
        return new LiftedMarks(deliveriesOf(ids, lines, reader), Map.of(log, until), until < bookmark.end());
    }

    private static Map<Integer, Set<String>> deliveriesOf(Set<String> ids, Lines lines, TopicReader reader) {
        Map<Integer, Set<String>> keys = new HashMap<>();
        reader.lastOf(
                        reader.partitions(lines.topics().submissions()),
                        ids,
                        record -> Map.entry(record.partition(), Inquiry.deliveriesIn(record)))
                .values()
                .forEach(post -> post.getValue().stream()
                        .filter(delivery -> delivery.destination().channel() == lines.channel())
                        .forEach(delivery -> keys.computeIfAbsent(post.getKey(), first -> new HashSet<>())
                                .add(delivery.key())));
        return keys;
    }

    Set<String> in(int partition) {
        return deliveries.getOrDefault(partition, Set.of());
    }
}
