package dev.formferry.worker.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.model.testing.TestSite;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.engine.Verdict;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class WebhookAgentTest {
    private final SettableTime time = new SettableTime();
    private final Map<String, JsonNode> received = new ConcurrentHashMap<>();

    @AutoClose
    private final TestSite chats = new TestSite();

    @Test
    void chatMessagesFitAndMentionNobody() {
        Config config = Configs.of(
                "mail: {driver: inbox}\nforms: {contact: {webhooks: [{url: '%s', format: slack}, {url: '%s', format: discord}]}}"
                        .formatted(chats.on("/slack", this::receive), chats.on("/discord", this::receive)));
        Submission submission = TestPosts.submission(
                Fixtures.ID,
                "contact",
                time.instant(),
                List.of(
                        Field.of(
                                "message",
                                "<!channel> <@U123> @everyone [x](https://evil.example) " + "<long> ".repeat(5000)),
                        Field.of("email", "a@visitor.example")),
                List.of(),
                Submission.Hints.NONE,
                Webhook.destinations(config.forms().get("contact").mail().webhooks()),
                List.of(),
                false,
                null);
        WebhookAgent agent = new WebhookAgent(new Forms(() -> config, List.of()), new Pacing(time), time);

        submission.deliveries().forEach(queued -> agent.deliver(new Delivery(submission, queued)));

        assertThat(received).containsOnlyKeys("/slack", "/discord?wait=true");
        assertThat(received.get("/slack").path("text").asString())
                .hasSizeLessThanOrEqualTo(4000)
                .contains("&lt;!channel&gt;", "Email: a@visitor.example", Fixtures.ID)
                .doesNotContain("<", "@everyone");
        JsonNode discord = received.get("/discord?wait=true");
        assertThat(discord.path("content").asString())
                .hasSizeLessThanOrEqualTo(2000)
                .contains("\\[x\\]", "Email: a@visitor.example", Fixtures.ID)
                .doesNotContain("@everyone");
        assertThat(discord.path("allowed_mentions")).hasToString("{\"parse\":[]}");
    }

    @Test
    void aFailureNamesTheHostAndNotTheSecretPath() {
        WebAddress gone = chats.on("/hook/T0ps3cret", exchange -> exchange.sendResponseHeaders(410, -1));
        Config config =
                Configs.of("mail: {driver: inbox}\nforms: {contact: {webhooks: [{url: '%s'}]}}".formatted(gone));
        Submission submission = Submission.madeUp(
                "contact",
                0,
                time.instant(),
                List.of(Field.of("message", "Hello")),
                Submission.Hints.NONE,
                Webhook.destinations(config.forms().get("contact").mail().webhooks()));

        Verdict verdict = new WebhookAgent(new Forms(() -> config, List.of()), new Pacing(time), time)
                .deliver(new Delivery(submission, submission.deliveries().get(0)));

        assertThat(verdict).isEqualTo(Verdict.giveUp("HTTP 410 (for " + gone.origin() + ")"));
    }

    private void receive(HttpExchange exchange) throws IOException {
        received.put(exchange.getRequestURI().toString(), JsonMapper.shared().readTree(exchange.getRequestBody()));
        exchange.sendResponseHeaders(204, -1);
    }
}
