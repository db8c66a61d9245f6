package dev.formferry.operations.backup;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.BackupTime;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.troubles.StandingTroubles;
import java.io.PrintWriter;
import java.util.Optional;

/** Leaves a backup's result in Kafka, where the status and the alerts find it. Nobody reads the output of a nightly job. */
public record BackupReport(KafkaClients clients, PrintWriter warnings) {
    /** Runs the backup, and passes on what it throws. */
    public void on(Runnable backup) {
        try {
            backup.run();
        } catch (RuntimeException failure) {
            String reason = failure instanceof Problem
                    ? String.valueOf(failure.getMessage())
                    : failure.getClass().getName();
            store(Optional.of("The last backup failed. " + Text.shorten(reason, 500)));
            throw failure;
        }
        store(Optional.empty());
    }

    private void store(Optional<String> failure) {
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
            if (failure.isEmpty()) {
                writer.write(BackupTime.MADE.put(RecordType.ONLY, new BackupTime(TimeSource.SYSTEM.instant())));
            }

            new StandingTroubles(clients.tables(), writer, TimeSource.SYSTEM)
                    .set(Trouble.Kind.BACKUP_FAILED, "", failure);
        } catch (Problem refused) {
            warnings.println("warning: the status will not show how this backup ended. " + refused.getMessage());
        }
    }
}
