package dev.formferry.worker.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.worker.engine.Turn;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayTest {
    private final MailSettings settings =
            Configs.of("mail: {from: a@example.com, host: relay.example}").mail();
    private final SettableTime time = new SettableTime();
    private final Relay relay = new Relay(Config.MAIN_RELAY, () -> settings, time);

    @Test
    void troubleEndsWhenNoMailIsLeftForATrial() {
        relay.failed("a", "421 closing", TrialCost.NONE);

        time.advance(settings.dataTimeout());
        relay.endLapsed();
        assertThat(relay.pause()).as("a trial may still be on the wire").isPresent();

        time.advance(Duration.ofMinutes(2));
        relay.endLapsed();
        assertThat(relay.pause()).isEmpty();
        assertThat(relay.requestTurn(true).askAgainIn()).isZero();
        assertThat(relay.requestTurn(true).askAgainIn())
                .as("and the pause with it")
                .isZero();
    }

    @Test
    void theRelaysLimitIsFoundAndThePaceRecoversWhenItIsLifted() {
        Deque<Long> lastSecond = new ArrayDeque<>();
        int refusals = 0;
        for (int sent = 0; sent < 300; ) {
            awaitTurn();
            lastSecond.removeIf(at -> at <= time.nanos() - 1_000_000_000L);
            if (lastSecond.size() < 3) {
                lastSecond.add(time.nanos());
                relay.worked();
                sent++;
            } else {
                relay.tooFast("mail " + sent, "550 Too fast", TrialCost.NONE);
                refusals++;
            }
        }
        assertThat(refusals).isLessThan(45);
        assertThat(elapsed()).as("300 at three a second").isLessThan(Duration.ofSeconds(160));
        relay.endLapsed();
        assertThat(relay.pause()).isEmpty();
        relay.endLapsed();
        assertThat(relay.slowdown()).isPresent();

        IntStream.range(0, 100).forEach(sent -> relay.worked());
        relay.endLapsed();
        assertThat(relay.slowdown()).isEmpty();
    }

    @Test
    void slowingDownInVainBecomesAPause() {
        for (int i = 0; i < 5; i++) {
            relay.endLapsed();
            assertThat(relay.pause()).isEmpty();
            awaitTurn();
            relay.tooFast("a", "550 Too fast", TrialCost.NONE);
        }
        relay.endLapsed();
        assertThat(relay.pause()).isPresent();
    }

    @ParameterizedTest
    @CsvSource({"false,0,7,64", "true,0,5,10", "true,5,2,6"})
    void trialsAreRarerTheMoreTheyCost(boolean withBody, long mib, int inHalfAMinute, int inTenMinutes) {
        List<Long> seconds = new ArrayList<>();
        for (; elapsed().toMinutes() < 10; awaitTurn()) {
            seconds.add(elapsed().toSeconds());
            relay.failed("a", "550 Quota reached", new TrialCost(withBody, mib << 20));
        }
        assertThat(seconds)
                .hasSize(inTenMinutes)
                .filteredOn(second -> second < 30)
                .hasSize(inHalfAMinute);
    }

    @Test
    void anOperatorNeedNotWaitForTheNextTrial() {
        relay.failed("a", "550 Quota reached", new TrialCost(true, 5 << 20));
        assertThat(relay.requestTurn(true).askAgainIn()).isPositive();

        relay.tryNow();

        assertThat(relay.requestTurn(true).askAgainIn()).isZero();
        assertThat(relay.requestTurn(true).askAgainIn())
                .as("one trial, not one for each connection")
                .isPositive();
    }

    private void awaitTurn() {
        for (Turn turn = relay.requestTurn(true); !turn.isGranted(); turn = relay.requestTurn(true)) {
            time.advance(turn.askAgainIn());
        }
    }

    private Duration elapsed() {
        return Duration.ofNanos(time.nanos());
    }
}
