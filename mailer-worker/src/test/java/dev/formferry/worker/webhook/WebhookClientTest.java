package dev.formferry.worker.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Webhook;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.SettableTime;
import dev.formferry.worker.engine.Verdict;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebhookClientTest {
    @ParameterizedTest
    @CsvSource({
        "STANDARD,404,RETRY",
        "SLACK,404,GIVE_UP",
        "DISCORD,404,GIVE_UP",
        "STANDARD,410,GIVE_UP",
        "SLACK,500,RETRY",
        "DISCORD,200,SENT"
    })
    void aWebhookIsGivenUpOnlyWhenItIsGone(Webhook.Format format, int status, Verdict.Kind kind) {
        assertThat(new WebhookClient(new SettableTime())
                        .judge(Fixtures.webhook(format, "https://chat.example/hook"), status, Optional.empty(), "")
                        .kind())
                .isEqualTo(kind);
    }
}
