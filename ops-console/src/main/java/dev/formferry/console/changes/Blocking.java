package dev.formferry.console.changes;

import dev.formferry.console.index.Indexed;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.BlockedSender;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.springframework.stereotype.Component;

/** Blocks a submission's sender on its form, as the link in the owner's mail does. */
@Component
public final class Blocking {

    private final Forms forms;
    private final Changes changes;
    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;

    Blocking(Forms forms, Changes changes, Tables tables, RecordWriter writer, Clock clock) {
        this.forms = forms;
        this.changes = changes;
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    public boolean isBlocked(Submission post) {
        Table<BlockedSender> blocked = tables.of(BlockedSender.TYPE);
        blocked.catchUp(Duration.ZERO);
        return keysOf(post).stream().anyMatch(key -> blocked.get(key).isPresent());
    }

    public void set(String id, boolean block) {
        changes.toOne(id, row -> {
            List<String> keys = keysOf(row.submission());
            if (keys.isEmpty()) {
                throw new Refused("This submission has no sender's address.");
            }

            return writer.write(
                    block
                            ? List.of(BlockedSender.TYPE.put(keys.get(0), new BlockedSender(clock.instant())))
                            : keys.stream().map(BlockedSender.TYPE::remove).toList());
        });
    }

    void unblockSendersOf(List<Indexed> rows) {
        Table<BlockedSender> blocked = tables.of(BlockedSender.TYPE).current();
        writer.write(rows.stream()
                .flatMap(row -> keysOf(row.submission()).stream())
                .filter(key -> blocked.get(key).isPresent())
                .map(BlockedSender.TYPE::remove)
                .toList());
    }

    /** The sender may have been blocked on any of the forms that are joined with the submission's. */
    private List<String> keysOf(Submission post) {
        String address = post.hints().replyTo();
        return address == null
                ? List.of()
                : forms.inForce().keysOf(FormKeys.numbered(post.form(), post.generation())).stream()
                        .sorted()
                        .map(key -> BlockedSender.keyOfAddress(key, address))
                        .toList();
    }
}
