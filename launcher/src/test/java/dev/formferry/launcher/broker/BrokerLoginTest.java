package dev.formferry.launcher.broker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.KafkaSettings;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BrokerLoginTest {
    private final BrokerLogin login = new BrokerLogin("secret");

    @Test
    void thePasswordGoesToNoOtherMachineAndReplacesNoOtherLogin() {
        KafkaSettings plain = new KafkaSettings("", 1, null, Map.of(), Map.of());
        KafkaSettings own = new KafkaSettings("", 1, null, Map.of("security.protocol", "SSL"), Map.of());

        assertThat(login.cluster("127.0.0.1:9092", plain)
                        .settings()
                        .properties()
                        .toString())
                .contains("secret");
        assertThat(login.cluster("kafka.example:9092", plain).settings()).isEqualTo(plain);
        assertThat(login.cluster("127.0.0.1:9092,kafka.example:9092", plain).settings())
                .isEqualTo(plain);
        assertThat(login.cluster("127.0.0.1:9092", own).settings()).isEqualTo(own);
        assertThat(login.toString()).doesNotContain("secret");
    }
}
