package dev.formferry.worker.troubles;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.BackupTime;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OverdueBackupTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private Config config = Configs.of("{mail: {driver: inbox}, backup: {every: 1d}}");

    @Test
    void aFirstBackupThatNeverComesIsNoticedThroughRestartsAndOneThatSucceedsEndsIt() {
        assertThat(afterHours(0)).isEmpty();
        assertThat(afterHours(20)).isEmpty();
        assertThat(afterHours(7))
                .containsExactly("A backup is expected every 24 h, and none has succeeded since 2030-01-01T00:00:00Z.");
        backUp();
        assertThat(afterHours(0)).isEmpty();
        assertThat(afterHours(27))
                .singleElement()
                .asString()
                .contains("the last one succeeded at 2030-01-02T03:00:00Z");
    }

    @Test
    void aNightlyBackupThatEndsTwoHoursLateRaisesNothing() {
        for (int night = 0; night < 5; night++) {
            backUp();
            assertThat(afterHours(26)).isEmpty();
        }
    }

    @Test
    void aBackupUnderAClockThatWasYearsAheadDoesNotPutTheAlarmOff() {
        time.correct(Duration.ofDays(1000));
        backUp();
        time.correct(Duration.ofDays(-1000));
        afterHours(0);
        assertThat(afterHours(27)).hasSize(1);
    }

    @Test
    void nothingIsExpectedOrWrittenWithoutTheSetting() {
        config = Configs.of("mail: {driver: inbox}");
        afterHours(0);
        assertThat(afterHours(1000)).isEmpty();
        assertThat(kafka.log("workers", 0)).isEmpty();
    }

    private void backUp() {
        kafka.store(BackupTime.MADE.put(RecordType.ONLY, new BackupTime(time.instant())));
    }

    /** What a worker that starts then reports. */
    private List<String> afterHours(int hours) {
        time.advance(Duration.ofHours(hours));
        KafkaClients clients = kafka.newClients();
        Stream.of(BackupTime.MADE, BackupTime.EXPECTED)
                .forEach(type -> clients.tables().of(type).current());
        OverdueBackup watch =
                new OverdueBackup(() -> config, clients.tables(), new RecordWriter(clients, Patience.WORKER), time);
        watch.beginWaiting();
        return watch.troubles().stream().map(TroubleSource.Finding::text).toList();
    }
}
