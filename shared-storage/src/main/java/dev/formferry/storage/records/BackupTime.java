package dev.formferry.storage.records;

import java.time.Instant;

/** A time from which the next backup is awaited. */
public record BackupTime(Instant at) {
    /** When the last backup succeeded. */
    public static final RecordType<BackupTime> MADE = RecordKind.BACKUP_MADE.memo(BackupTime.class);

    /** When a worker first saw {@code backup.every}, in an installation that had no backup. */
    public static final RecordType<BackupTime> EXPECTED = RecordKind.BACKUP_EXPECTED.memo(BackupTime.class);
}
