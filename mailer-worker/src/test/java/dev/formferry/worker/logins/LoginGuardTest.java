package dev.formferry.worker.logins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.testing.SettableTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoginGuardTest {
    private final SettableTime time = new SettableTime();
    private final LoginGuard guard = new LoginGuard(time);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noTenMinutesHoldMoreThanFourRefusedLogins(boolean token) {
        List<Long> logins = new ArrayList<>();
        for (long second = 0; second < 7200; second++) {
            if (guard.refusal().isEmpty()) {
                logins.add(second);
                guard.refused("535", token);
            }
            time.advance(Duration.ofSeconds(1));
        }
        assertThat(logins).hasSizeGreaterThan(20);
        for (int first = 0; first + 4 < logins.size(); first++) {
            assertThat(logins.get(first + 4) - logins.get(first)).isGreaterThan(600);
        }
    }

    @Test
    void anOperatorGetsOneLoginAndNoFreshStart() {
        guard.refused("535", false);
        guard.allowOne();
        assertThat(guard.refusal()).isEmpty();

        guard.refused("535", false);
        time.advance(Duration.ofSeconds(59));
        assertThat(guard.refusal()).contains("535");
    }
}
