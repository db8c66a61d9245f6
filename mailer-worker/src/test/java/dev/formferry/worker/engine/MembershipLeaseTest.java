package dev.formferry.worker.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class MembershipLeaseTest {
    @Test
    void aFreezeEndsItWhicheverClockCountedIt() {
        MembershipLease now = MembershipLease.now();
        Duration freeze = Duration.ofSeconds(13);

        assertThat(now.isValid()).isTrue();
        assertThat(new MembershipLease(now.nanos() - freeze.toNanos(), now.millis()).isValid())
                .isFalse();
        assertThat(new MembershipLease(now.nanos(), now.millis() - freeze.toMillis()).isValid())
                .isFalse();
        assertThat(MembershipLease.NONE.isValid()).isFalse();
    }
}
