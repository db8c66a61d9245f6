package dev.formferry.storage.spam;

import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;

/** What somebody has said of a submission. It is kept under the submission's id, and holds none of its text. */
public record SpamMark(boolean spam, Instant at) {
    public static final RecordType<SpamMark> TYPE = RecordKind.SPAM_MARK.memo(SpamMark.class);
}
