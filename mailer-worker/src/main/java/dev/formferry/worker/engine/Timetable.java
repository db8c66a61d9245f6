package dev.formferry.worker.engine;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Channel;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/** Says when a retry is due. */
record Timetable(Channel channel, Supplier<Config> liveConfig, RetryRequests requests) {

    /** How far the clocks of two workers may differ when one hands a partition to the other. */
    private static final Duration SKEW = Duration.ofSeconds(5);

    /**
     * Whether the record at the cursor's head is due. The delay comes from the current configuration and not from the record.
     * Otherwise a record with a short delay could wait behind one with a long delay.
     */
    boolean isDue(PartitionCursor cursor, Instant now) {
        Duration delay = delayOf(cursor);
        return delay.isZero()
                || isHurried(cursor, cursor.firstScheduledAt(), now)
                || !now.isBefore(cursor.firstScheduledAt().plus(delay));
    }

    /**
     * Whether a retry is due at once. That includes a retry that was scheduled in the future, by a clock that has since
     * been corrected: all the records behind it would have to wait.
     */
    boolean isHurried(PartitionCursor cursor, Instant scheduled, Instant now) {
        return !delayOf(cursor).isZero()
                && (requests.cover(channel, scheduled, now) || scheduled.isAfter(now.plus(SKEW)));
    }

    private Duration delayOf(PartitionCursor cursor) {
        return cursor.isFresh() ? Duration.ZERO : liveConfig.get().retry().delay(cursor.tier());
    }
}
