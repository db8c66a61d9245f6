package dev.formferry.console.index;

import dev.formferry.storage.notes.Note;
import dev.formferry.storage.records.RecordKind;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.json.JsonMapper;

/** Applies the records of the {@code inbox} topic to the index. */
final class InboxRows {

    private InboxRows() {}

    /** Returns whether a note was removed. */
    static boolean apply(ConsumerRecord<String, byte[]> record, JdbcClient db) {
        if (record.key().startsWith(RecordKind.DONE.prefix())) {
            String id = record.key().substring(RecordKind.DONE.prefix().length());
            boolean done = record.value() != null;
            db.sql(done ? "replace into done values (?)" : "delete from done where id = ?")
                    .param(id)
                    .update();
            db.sql("update submissions set done = ? where id = ?")
                    .params(done, id)
                    .update();
        }
        if (!record.key().startsWith(RecordKind.NOTE.prefix())) {
            return false;
        }
        String key = record.key().substring(RecordKind.NOTE.prefix().length());
        String id = key.split("/", 2)[0];
        Optional<Note> note = Note.TYPE.read(record.value());
        note.ifPresent(one -> db.sql("replace into notes values (?, ?, ?)")
                .params(id, key, JsonMapper.shared().writeValueAsString(one))
                .update());
        return note.isEmpty()
                && db.sql("delete from notes where id = ? and key = ?")
                                .params(id, key)
                                .update()
                        > 0;
    }
}
