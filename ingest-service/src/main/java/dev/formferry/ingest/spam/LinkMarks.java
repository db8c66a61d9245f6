package dev.formferry.ingest.spam;

import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.spam.BlockedSender;
import dev.formferry.storage.spam.LinkKey;
import dev.formferry.storage.spam.SpamLink;
import dev.formferry.storage.spam.SpamMark;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** What the "This is spam" link of an owner's mail can see and do. Each method throws a {@link Refusal} if Kafka fails. */
@Component
public final class LinkMarks {
    private final Tables tables;
    private final PostWriter writer;
    private final Clock clock;

    LinkMarks(Tables tables, PostWriter writer, Clock clock) {
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    public enum Action {
        MARK,
        UNDO,
        BLOCK,
        UNBLOCK
    }

    public record State(boolean marked, boolean blocked) {}

    /** Returns empty unless a worker of this installation has signed the token. */
    public Optional<SpamLink> read(String token) {
        return SpamLink.read(token, tables.of(LinkKey.TYPE).values())
                .or(() -> SpamLink.read(token, current(tables.of(LinkKey.TYPE)).values()));
    }

    public State stateOf(SpamLink link) {
        return new State(
                current(SpamMark.spamIn(tables)).contains(link.id()),
                senderOf(link)
                        .flatMap(current(tables.of(BlockedSender.TYPE))::get)
                        .isPresent());
    }

    /** Each action is idempotent. Undoing the mark lifts the block too. */
    public State apply(Action action, SpamLink link) {
        State before = stateOf(link);
        State after = switch (action) {
            case MARK -> new State(true, before.blocked);
            case UNDO -> new State(false, false);
            case BLOCK -> new State(true, link.sender().isPresent());
            case UNBLOCK -> new State(before.marked, false);
        };
        if (after.blocked != before.blocked) {
            set(BlockedSender.TYPE, senderOf(link).orElseThrow(), new BlockedSender(clock.instant()), after.blocked);
        }
        if (after.marked != before.marked) {
            set(SpamMark.TYPE, link.id(), new SpamMark(true, clock.instant()), after.marked);
        }
        // Reading the state back ensures that this process enforces a block by the time that the page shows it.
        return stateOf(link);
    }

    private <V> void set(RecordType<V> type, String key, V value, boolean present) {

        writer.write(List.of(present ? type.put(key, value) : type.remove(key)));
    }

    private static Optional<String> senderOf(SpamLink link) {
        return link.sender().map(digest -> BlockedSender.key(link.form(), digest));
    }

    private static <V> Table<V> current(Table<V> table) {
        if (!table.catchUp(Duration.ZERO)) {
            throw Refusal.unavailable();
        }
        return table;
    }
}
