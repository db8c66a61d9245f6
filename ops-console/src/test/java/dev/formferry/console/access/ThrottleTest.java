package dev.formferry.console.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.testing.SettableTime;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    private final SettableTime time = new SettableTime();
    private final Throttle throttle = new Throttle(2, Duration.ofMinutes(1), time);

    @Test
    void aKeyThatHasUsedItsTriesWaitsForTheEndOfThePeriodHoweverOftenItAsks() {
        assertThat(throttle.tryTake("a")).isTrue();
        assertThat(throttle.isSpent("a")).isFalse();
        assertThat(throttle.tryTake("a")).isTrue();

        time.advance(Duration.ofSeconds(59));
        assertThat(throttle.isSpent("a")).isTrue();
        assertThat(throttle.tryTake("a")).isFalse();
        assertThat(throttle.tryTake("b")).isTrue();

        time.advance(Duration.ofSeconds(1));
        assertThat(throttle.isSpent("a")).isFalse();
        assertThat(List.of(throttle.tryTake("a"), throttle.tryTake("a"), throttle.tryTake("a")))
                .containsExactly(true, true, false);
    }
}
