package dev.formferry.worker.troubles;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Durations;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.BackupTime;
import dev.formferry.storage.records.RecordType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Notices that no backup has come within {@code backup.every}. A backup that runs and fails reports that itself. */
@Component
final class OverdueBackup implements TroubleSource {
    /** A nightly backup ends a little later on some nights. It has a tenth of its interval for that. */
    private static final int GRACE_DIVISOR = 10;

    private final Supplier<Config> liveConfig;
    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;

    OverdueBackup(Supplier<Config> liveConfig, Tables tables, RecordWriter writer, Clock clock) {
        this.liveConfig = liveConfig;
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    /** In Kafka, or each restart would begin the wait for the first backup anew. */
    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void beginWaiting() {
        if (liveConfig.get().backup().every() != null
                && haveBeenRead()
                && awaitedSince().isEmpty()) {
            writer.write(BackupTime.EXPECTED.put(RecordType.ONLY, new BackupTime(clock.instant())));
        }
    }

    @Override
    public List<Finding> troubles() {
        Duration every = liveConfig.get().backup().every();
        if (every == null || !haveBeenRead()) {
            return List.of();
        }
        Instant last = awaitedSince().orElse(null);
        if (last == null || !clock.instant().isAfter(last.plus(every).plus(every.dividedBy(GRACE_DIVISOR)))) {
            return List.of();
        }
        String since = timeIn(BackupTime.MADE).isPresent() ? "the last one succeeded at " : "none has succeeded since ";
        String text = "A backup is expected every " + Durations.describe(every) + ", and " + since
                + last.truncatedTo(ChronoUnit.SECONDS) + ".";
        return List.of(new Finding(Trouble.Kind.BACKUP_FAILED, "", last.plus(every), text));
    }

    private boolean haveBeenRead() {
        return Stream.of(BackupTime.MADE, BackupTime.EXPECTED).map(tables::of).allMatch(Table::hasBeenRead);
    }

    private Optional<Instant> awaitedSince() {
        return timeIn(BackupTime.MADE).or(() -> timeIn(BackupTime.EXPECTED));
    }

    /** A time ahead of ours is from a clock that has been corrected since, and would put the alarm off. */
    private Optional<Instant> timeIn(RecordType<BackupTime> type) {
        return tables.of(type)
                .get(RecordType.ONLY)
                .map(BackupTime::at)
                .filter(at -> at.isBefore(clock.instant().plus(Duration.ofHours(1))));
    }
}
