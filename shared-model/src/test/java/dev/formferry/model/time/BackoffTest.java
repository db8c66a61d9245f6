package dev.formferry.model.time;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.testing.SettableTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackoffTest {
    @Test
    void theFirstTryIsDueAtOnceAndThePausesDoubleUpToTheLongest() {
        SettableTime time = new SettableTime();
        Backoff backoff = new Backoff(time, Duration.ofSeconds(2), Duration.ofSeconds(5));
        List<Integer> tries = new ArrayList<>();
        for (int second = 0; second < 20; second++) {
            if (backoff.isDue()) {
                tries.add(second);
                backoff = backoff.afterTry();
            }
            time.advance(Duration.ofSeconds(1));
        }
        assertThat(tries).containsExactly(0, 2, 6, 11, 16);
    }
}
