package dev.formferry.worker.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SenderHoldsTest {
    private static final MailRoute HELD = new MailRoute("held@example.com", List.of("owner@example.com"));

    private final SettableTime time = new SettableTime();
    private final SenderHolds holds = new SenderHolds(Config.MAIN_RELAY, time);

    @BeforeEach
    void refuseThree() {
        Stream.of("a", "b", "c").forEach(mail -> holds.refused(HELD, mail, "553 Not yours", TrialCost.NONE));
    }

    @Test
    void onlyThatSendersMailToThoseOwnersWaits() {
        assertThat(holds.admitOrHold(HELD, "d")).isPresent();
        assertThat(holds.admitOrHold(new MailRoute("free@example.com", HELD.owners()), "d"))
                .isEmpty();
        assertThat(holds.admitOrHold(new MailRoute(HELD.sender(), List.of()), "d"))
                .isEmpty();
    }

    @Test
    void oneTrialThatGetsThroughReleasesTheRest() {
        time.advance(Duration.ofSeconds(1));
        assertThat(holds.admitOrHold(HELD, "a")).isEmpty();
        assertThat(holds.admitOrHold(HELD, "b")).isPresent();

        holds.gotThrough(HELD);

        assertThat(holds.takeReleased()).isTrue();
        assertThat(holds.admitOrHold(HELD, "b")).isEmpty();
    }

    @Test
    void aHoldEndsWhenNoMailIsLeftForATrial() {
        holds.endLapsed(Duration.ofMinutes(1));
        assertThat(holds.current()).hasSize(1);
        time.advance(Duration.ofMinutes(2));
        holds.endLapsed(Duration.ofMinutes(1));
        assertThat(holds.current()).isEmpty();
    }
}
