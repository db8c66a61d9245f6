package dev.formferry.storage.notes;

import dev.formferry.model.text.Digests;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;

/** An owner's note on a submission. Each has a record of its own, so that two which are written at once both stay. */
public record Note(Instant at, String by, String text) {

    public static final RecordType<Note> TYPE = RecordKind.NOTE.memo(Note.class);

    public static final int LONGEST = 5_000;

    public String keyOn(String id) {
        return id + "/" + Digests.name(at.toString(), by, text);
    }
}
