package dev.formferry.worker.logins;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoginGuardTest {
    private static final long SECOND = 1_000_000_000L;

    private final LoginGuard guard = new LoginGuard();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noTenMinutesHoldMoreThanFourRefusedLogins(boolean token) {
        List<Long> logins = new ArrayList<>();
        for (long second = 0; second < 7200; second++) {
            if (guard.refusal(second * SECOND).isEmpty()) {
                logins.add(second);
                guard.refused("535", token, second * SECOND);
            }
        }
        assertThat(logins).hasSizeGreaterThan(20);
        for (int first = 0; first + 4 < logins.size(); first++) {
            assertThat(logins.get(first + 4) - logins.get(first)).isGreaterThan(600);
        }
    }

    @Test
    void anOperatorGetsOneLoginAndNoFreshStart() {
        guard.refused("535", false, 0);
        guard.allowOne();
        assertThat(guard.refusal(0)).isEmpty();

        guard.refused("535", false, 0);
        assertThat(guard.refusal(59 * SECOND)).contains("535");
    }
}
