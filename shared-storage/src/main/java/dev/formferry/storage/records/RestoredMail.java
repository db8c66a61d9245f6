package dev.formferry.storage.records;

import java.time.Instant;

/**
 * Says that the submissions up to a time were restored from an installation that really sent its mail. The inbox driver
 * is not given their mail, since the mail would then count as sent.
 */
public record RestoredMail(Instant upTo) {
    public static final RecordType<RestoredMail> TYPE = RecordKind.MAIL_RESTORED.memo(RestoredMail.class);
}
