package dev.formferry.storage.notes;

import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;

/** An owner has dealt with a submission. It is stored under the submission's id, and removed to reopen it. */
public record Done(Instant at, String by) {

    public static final RecordType<Done> TYPE = RecordKind.DONE.memo(Done.class);
}
