package dev.formferry.console.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class SecretsTest {
    private static final ObjectNode STORED = (ObjectNode) JsonMapper.shared().readTree("""
            {"captcha": {"provider": "turnstile", "secret": "KEY1"}, "strict": true,
             "akismet": {"key": "KEY4", "site": "https://site.test", "url": "https://akismet.example"}, "fields": {"code": ["regex:/a|b/"]},
             "webhooks": [{"url": "https://chat.example/KEY2", "timeout": "3s"}, {"url": "https://crm.example/in", "secret": "KEY3"}]}""");

    @Test
    void whatIsShownHasNoSecretAndCanBeSavedAgainInAnyOrder() {
        ObjectNode shown = Secrets.hide(STORED);
        assertThat(shown.toString()).doesNotContain("KEY");
        assertThat(Secrets.restore(shown, STORED)).isEqualTo(STORED);
        shown.withArray("webhooks").remove(0);
        assertThat(Secrets.restore(shown, STORED).at("/webhooks/0/secret").asString())
                .isEqualTo("KEY3");
    }

    @Test
    void aSecretDoesNotFollowItsServiceToAnotherAddress() {
        JsonNode moved =
                JsonMapper.shared().readTree(Secrets.hide(STORED).toString().replace(".example", ".test"));
        assertThatThrownBy(() -> Secrets.restore(moved, STORED))
                .hasMessageContainingAll("webhooks[1].secret", "akismet.key");
    }

    @Test
    void theEditorKeepsWhatItDoesNotShow() {
        ObjectNode shown = Secrets.hide(STORED);
        JsonNode saved = Secrets.restore(
                new FormEdit(shown, FormDraft.of(shown, Instant.EPOCH).with("title", "New"), Instant.EPOCH).settings(),
                STORED);
        for (String key : List.of(
                "/strict",
                "/fields/code",
                "/captcha/secret",
                "/akismet",
                "/webhooks/0/url",
                "/webhooks/0/timeout",
                "/webhooks/1/secret")) {
            assertThat(saved.at(key)).as(key).isEqualTo(STORED.at(key));
        }
    }
}
