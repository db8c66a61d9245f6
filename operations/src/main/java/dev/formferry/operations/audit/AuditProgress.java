package dev.formferry.operations.audit;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the workers' audit of one channel has come. Its key is the channel's label.
 *
 * @param at when the audit last had something to look at
 * @param complete whether it then got through all that the workers had finished
 * @param broughtBack how many missing deliveries it has sent, in all
 * @param logs a {@link Bookmark} for each log that is not empty, as its topic, its partition and its parts, between colons
 */
public record AuditProgress(Instant at, boolean complete, long broughtBack, List<String> logs) {
    public static final RecordType<AuditProgress> TYPE = RecordKind.AUDIT_PROGRESS.memo(AuditProgress.class);
    public static final AuditProgress NONE = new AuditProgress(Instant.EPOCH, false, 0, List.of());

    private static final Pattern LOG = Pattern.compile(
            "([^:]+):(\\d{1,9}):(\\d{1,18}):(\\d{1,18}):(\\w+):(-?\\d{1,18}):(\\d{1,18}):(-?\\d{1,18})");

    public static AuditProgress of(Channel channel, Tables tables) {
        return tables.of(TYPE).current().get(channel.label()).orElse(NONE);
    }

    public static List<String> logsOf(Map<TopicPartition, Bookmark> bookmarks) {
        return bookmarks.entrySet().stream()
                .filter(log -> !log.getValue().equals(Bookmark.START))
                .map(log -> spell(log.getKey(), log.getValue()))
                .sorted()
                .toList();
    }

    public Map<TopicPartition, Bookmark> bookmarks() {
        return logs.stream()
                .map(LOG::matcher)
                .filter(Matcher::matches)
                .collect(toMap(
                        log -> new TopicPartition(log.group(1), Integer.parseInt(log.group(2))),
                        log -> new Bookmark(
                                Long.parseLong(log.group(3)),
                                Long.parseLong(log.group(4)),
                                log.group(5),
                                Long.parseLong(log.group(6)),
                                new Bookmark.Finished(Long.parseLong(log.group(7)), Long.parseLong(log.group(8))))));
    }

    private static String spell(TopicPartition log, Bookmark at) {
        String place = at.audited() + ":" + at.end() + ":" + at.lastKey() + ":" + at.lastWritten();
        String finished = at.finished().before() + ":" + at.finished().writtenUpTo();
        return log.topic() + ":" + log.partition() + ":" + place + ":" + finished;
    }
}
