package dev.formferry.storage.records;

import java.time.Instant;

/** Says that every visitor's mail that the inbox driver took has become a dead letter. It is removed whenever that driver is in use. */
public record InboxRecalled(Instant at) {
    public static final RecordType<InboxRecalled> TYPE = RecordKind.INBOX_RECALLED.memo(InboxRecalled.class);
}
