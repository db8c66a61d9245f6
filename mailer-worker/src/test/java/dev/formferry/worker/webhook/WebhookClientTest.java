package dev.formferry.worker.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Webhook;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.SettableTime;
import dev.formferry.worker.engine.Verdict;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(ints = {0, 270})
    void anAnswerThatQuotesTheAddressLosesItsSecrets(int before) {
        Webhook webhook = Fixtures.webhook(
                Webhook.Format.STANDARD, "https://chat.example/bot123456:AAH-secret_0f/hooks?sig=Zm9ybWZlcnJ5");
        String page = "x".repeat(before) + "/bot123456%3AAAH-secret_0f/hooks?sig=Zm9ybWZlcnJ5 was not found";

        String answer = new WebhookClient(new SettableTime())
                .judge(webhook, 502, Optional.empty(), page)
                .answer();

        assertThat(answer)
                .contains("/(hidden)%3A(hidden)/hooks")
                .doesNotContain("123456", "AAH", "Zm9y")
                .hasSizeLessThan(310);
    }
}
