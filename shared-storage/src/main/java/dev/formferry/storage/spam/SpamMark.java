package dev.formferry.storage.spam;

import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What somebody has said of a submission. It is kept under the submission's id, and holds none of its text.
 *
 * @param bulk whether it is one of many that were made in one step, and so teaches neither the filter nor Akismet
 */
public record SpamMark(boolean spam, Instant at, @Nullable Boolean bulk) {
    public static final RecordType<SpamMark> TYPE = RecordKind.SPAM_MARK.memo(SpamMark.class);

    private static final RecordView<SpamMark> OF_SPAM = TYPE.view((record, mark) -> mark.spam ? mark : null);

    public SpamMark(boolean spam, Instant at) {
        this(spam, at, null);
    }

    public boolean teaches() {
        return bulk == null || !bulk;
    }

    /** The ids that are marked as spam. A flood may have a million, so the table keeps nothing else. */
    public static Table<?> spamIn(Tables tables) {
        return tables.keysOf(OF_SPAM);
    }
}
