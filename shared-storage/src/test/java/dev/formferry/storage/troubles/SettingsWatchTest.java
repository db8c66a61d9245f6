package dev.formferry.storage.troubles;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SettingsWatchTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final List<Running> running = new ArrayList<>();
    private boolean kafkaIsUp = true;

    private final class Running {
        final KafkaClients clients = kafka.newClients();
        final SettingsWatch watch;
        ConfigReader.Checked file;

        Running(String name, String recipient) {
            edit(recipient, 1);
            RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR);
            watch = new SettingsWatch(
                    () -> name,
                    () -> file,
                    name.equals("serve"),
                    () -> kafkaIsUp,
                    clients.tables(),
                    writer,
                    new StandingTroubles(clients.tables(), writer, time),
                    time);
            running.add(this);
        }

        void edit(String recipient, int forms) {
            String each = IntStream.range(0, forms)
                    .mapToObj(n -> "form" + n + ": {to: " + recipient + "@example.com}")
                    .collect(joining(", "));
            file = new ConfigReader.Checked(
                    Configs.of("mail: {driver: inbox}\nforms: {same: {to: a@example.com}, " + each + "}"),
                    List.of(),
                    Map.of());
        }
    }

    @Test
    void aLoneServeWritesNothingAndProcessesThatAgreeWriteOnce() {
        new Running("serve", "owner");
        pass(120);
        assertThat(kafka.log("workers", 0)).isEmpty();

        new Running("worker", "owner");
        pass(120);
        assertThat(kafka.log("workers", 0)).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"stopped", "killed", "edited"})
    void aDifferenceIsToldAfterAMinuteAndEndsWithItsCause(String end) {
        new Running("serve", "owner");
        new Running("ingest", "owner");
        Running stale = new Running("worker", "former");
        pass(59);
        assertThat(troubles()).isEmpty();
        pass(10);
        assertThat(troubles())
                .containsExactly(
                        "Running processes have different settings in forms.form0. One version is in force in ingest, serve, and another in worker.");

        switch (end) {
            case "stopped" -> stale.watch.close();
            case "killed" -> running.remove(stale);
            default -> stale.edit("owner", 1);
        }
        pass(end.equals("killed") ? 20 : 3);

        assertThat(troubles()).isEmpty();
        int written = kafka.log("workers", 0).size();
        pass(60);
        assertThat(kafka.log("workers", 0)).hasSize(written);
    }

    @Test
    void aRollingRestartStaysQuietThoughTheLastProcessIsKilledJustInTime() {
        Running first = new Running("first", "former");
        Running last = new Running("last", "former");
        pass(100);
        first.edit("owner", 1);
        pass(55);
        running.remove(last);
        new Running("next", "owner");
        pass(60);

        assertThat(kafka.log("workers", 0)).noneMatch(record -> record.key().contains("config_differs"));
    }

    @Test
    void neitherAnOutageNorARestartEndsTheTroubleAndAFrozenProcessCountsAgain() {
        new Running("first", "owner");
        Running second = new Running("second", "owner");
        Running stale = new Running("stale", "former");
        pass(70);
        kafkaIsUp = false;
        pass(100);
        kafkaIsUp = true;
        second.watch.close();
        new Running("third", "owner");
        pass(30);
        assertThat(kafka.log("workers", 0))
                .noneMatch(record -> record.key().contains("config_differs") && record.value() == null);

        running.remove(stale);
        pass(30);
        assertThat(troubles()).isEmpty();
        running.add(stale);
        pass(70);
        assertThat(troubles()).singleElement().asString().contains("first, third, and another in stale");
    }

    @Test
    void manyFormsAreStoredOnceAndNamedInFewWords() {
        new Running("first", "owner").edit("owner", 2_000);
        new Running("second", "owner").edit("former", 2_000);
        pass(70);

        assertThat(troubles())
                .singleElement()
                .asString()
                .contains("and 1995 more")
                .hasSizeLessThan(250);
        assertThat(kafka.log("workers", 0).stream()
                        .mapToInt(record -> record.value().length)
                        .sum())
                .isLessThan(120_000);
    }

    private void pass(int seconds) {
        for (int n = 0; n < seconds; n++) {
            time.advance(Duration.ofSeconds(1));
            for (Running one : running) {
                one.clients.tables().notice(kafka.ids());
                one.clients.tables().poll();
                one.watch.look();
            }
        }
    }

    private List<String> troubles() {
        return kafka.troubles(Trouble.Kind.CONFIG_DIFFERS);
    }
}
