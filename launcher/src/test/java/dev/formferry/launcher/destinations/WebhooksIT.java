package dev.formferry.launcher.destinations;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.standardwebhooks.Webhook;
import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.WebStub;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class WebhooksIT {
    private static final String SECRET =
            "whsec_" + Base64.getEncoder().encodeToString("a key of some thirty-two bytes..".getBytes(UTF_8));

    @AutoClose
    final Stack stack = new Stack();

    private final WebStub endpoint = stack.own(new WebStub(call -> WebStub.Reply.of(204, "")));

    @Test
    void eachAttemptIsSignedAfreshUnderOneIdAndRetryAfterIsHonoured() throws Exception {
        List<Instant> times = new CopyOnWriteArrayList<>();
        endpoint.handler = call -> {
            times.add(Instant.now());
            return switch (times.size()) {
                case 1 -> new WebStub.Reply(429, "slow down", Map.of("Retry-After", "2"));
                case 2 -> new WebStub.Reply(307, "", Map.of("Location", endpoint.url("/elsewhere")));
                default -> WebStub.Reply.of(200, "x".repeat(5_000_000));
            };
        };
        String id = stack.forms("contact: {to: owner@example.test, webhooks: " + hooks("/hook") + "}")
                .start()
                .site
                .post("/f/contact", "note=Gr%C3%BC%C3%9Fe&tags[]=a")
                .id();

        JsonNode delivery = stack.console("console").awaitState(id, "sent").at("/deliveries/1");

        assertThat(delivery.path("attempts")
                        .valueStream()
                        .map(attempt -> attempt.path("answer").asString()))
                .map(answer -> answer.replaceFirst(" \\(for http://[^/]+\\)$", ""))
                .containsExactly("HTTP 429 slow down", "HTTP 307", "HTTP 200 " + "x".repeat(300));
        assertThat(endpoint.calls).hasSize(3).allMatch(call -> call.path().equals("/hook"));
        assertThat(Duration.between(times.get(0), times.get(1))).isGreaterThanOrEqualTo(Duration.ofSeconds(2));
        for (WebStub.Call call : endpoint.calls) {
            new Webhook(SECRET).verify(call.body(), HttpHeaders.of(call.headers(), (name, value) -> true));
            assertThat(call.json().path("type").asString()).isEqualTo("submission.received");
            assertThat(call.json().path("data").toString())
                    .isEqualTo("{\"id\":\"" + id
                            + "\",\"form\":\"contact\",\"fields\":{\"note\":\"Grüße\",\"tags\":[\"a\"]}}");
        }
        assertThat(endpoint.calls.stream()
                        .map(call -> call.headers().get("webhook-id"))
                        .distinct())
                .hasSize(1);
        assertThat(endpoint.calls.stream()
                        .map(call -> call.headers().get("webhook-timestamp"))
                        .distinct())
                .hasSizeGreaterThan(1);
        assertThat(stack.relay.copiesOf(id)).hasSize(1);
    }

    @Test
    void anEndpointThatAsksForTimeGetsNoOtherCallUntilAnOperatorSaysSo() {
        endpoint.handler = call -> new WebStub.Reply(429, "", Map.of("Retry-After", "600"));
        stack.forms("contact: {rate-limit: none, webhooks: " + hooks("/hook") + "}")
                .start()
                .site
                .submit("contact");
        stack.awaitTrouble("endpoint_paused");

        List<String> ids = stack.site.submit("contact", 20);
        Stack.soon()
                .until(() -> stack.records(topics -> topics.retry(Channel.WEBHOOK, 1))
                                .size()
                        >= 21);
        assertThat(endpoint.calls).hasSize(1);

        endpoint.handler = call -> WebStub.Reply.of(200, "");
        stack.command("retry");
        stack.awaitIdle();
        assertThat(idsAt("/hook")).containsAll(ids).hasSize(22);
    }

    @Test
    void goneIsDeadAndACorrectedAddressGetsTheReplayWhileAnAddedOneGetsNothingOld() {
        endpoint.handler = call -> WebStub.Reply.of(call.path().equals("/typo") ? 410 : 200, "");
        String old = stack.forms("contact: {webhooks: " + hooks("/typo", "/fine") + "}")
                .start()
                .site
                .submit("contact");
        assertThat(stack.awaitDead(1).get(0).path("error").asString())
                .startsWith("HTTP 410 (for http://")
                .doesNotContain("typo");
        Logs logs = stack.own(new Logs());
        stack.forms("contact: {webhooks: " + hooks("/mended", "/added", "/fine") + "}");
        Stack.soon().until(() -> !logs.containing("Reloaded").isEmpty());

        stack.command("dead", "replay", "--all");
        String fresh = stack.site.submit("contact");

        stack.awaitIdle();
        assertThat(idsAt("/mended")).containsExactlyInAnyOrder(old, fresh);
        assertThat(idsAt("/fine")).containsExactlyInAnyOrder(old, fresh);
        assertThat(idsAt("/added")).containsExactly(fresh);
        assertThat(stack.relay.all()).isEmpty();
    }

    /** The endpoint's time-out is an hour here: had anything waited for one of its calls, nothing would arrive. */
    @Test
    void anEndpointThatHangsHoldsUpNeitherMailNorOtherEndpoints() {
        WebStub hanging = new WebStub(call -> WebStub.hang());
        stack.retry("5d", "1h")
                .forms(
                        "contact: {to: owner@example.test, rate-limit: none, webhooks: [{url: '%s', timeout: 1h}, {url: '%s'}]}"
                                .formatted(hanging.url("/"), endpoint.url("/fine")))
                .start()
                .own(hanging);

        List<String> ids = stack.site.submit("contact", 400);

        stack.relay.awaitAll(ids);
        Stack.soon().until(() -> endpoint.calls.size() == ids.size());
        assertThat(Set.copyOf(idsAt("/fine"))).isEqualTo(Set.copyOf(ids));
        assertThat(hanging.calls).hasSize(8);
        assertThat(stack.records(topics -> topics.retry(Channel.WEBHOOK, 1)))
                .as("what waits is not written again")
                .isEmpty();
        assertThat(stack.relay.all()).hasSameSizeAs(ids);
    }

    @Test
    void aCallThatTimesOutIsRetriedWhileTheRelayIsDown() {
        endpoint.handler = call -> endpoint.calls.size() == 1 ? WebStub.hang() : WebStub.Reply.of(200, "");
        String id = stack.forms("contact: {to: owner@example.test, webhooks: [{url: '" + endpoint.url("/secret-path")
                        + "', timeout: 1s}]}")
                .startRoles()
                .site
                .submit("contact");

        List<Outcome> outcomes = Stack.soon().until(() -> stack.records(OUTCOME), all -> all.size() == 2);

        assertThat(outcomes)
                .extracting(outcome -> outcome.history().lastAnswer())
                .containsExactly(endpoint.url(" did not answer within 1 s"), "HTTP 200");
        assertThat(idsAt("/secret-path")).containsExactly(id, id);
    }

    @Test
    void telegramAndTeamsGetTheirMessagesAndTheBotsTokenIsShownNowhere() {
        String token = "7001:AAE-Zm9ybWZlcnJ5LWJvdA";
        String bot = "/bot" + token + "/sendMessage";
        Queue<WebStub.Reply> telegram = new ConcurrentLinkedQueue<>(List.of(
                WebStub.Reply.of(429, "{\"ok\":false,\"error_code\":429,\"parameters\":{\"retry_after\":1}}"),
                WebStub.Reply.of(502, "No upstream for " + bot),
                WebStub.Reply.of(200, "{\"ok\":true}")));
        endpoint.handler = call -> call.path().equals(bot) ? telegram.remove() : WebStub.Reply.of(202, "");
        Logs logs = stack.own(new Logs());
        stack.forms("contact: {webhooks: [{url: '%s', format: telegram}, {url: '%s', format: teams}]}"
                        .formatted(endpoint.url(bot + "?chat_id=-1001"), endpoint.url("/teams")))
                .start();
        Operator operator = stack.console("data");

        String id = stack.site.submit("contact", "message=Mugs");

        String shown = operator.awaitState(id, "sent") + " "
                + operator.get("/api/forms/contact").expect(200).json();
        assertThat(shown).contains("HTTP 429", "No upstream for /(hidden)").doesNotContain("AAE-", "bot7001");
        assertThat(logs.containing("AAE-")).isEmpty();
        assertThat(endpoint.callsTo(bot)).hasSize(3).allSatisfy(call -> {
            assertThat(call.json().path("chat_id").asString()).isEqualTo("-1001");
            assertThat(call.json().path("text").asString()).contains("Message: Mugs", id);
        });
        assertThat(endpoint.callsTo("/teams").get(0).json().findValuesAsString("text"))
                .contains("Message: Mugs");
    }

    private String hooks(String... paths) {
        return Stream.of(paths)
                .map(path -> "{url: '" + endpoint.url(path) + "', secret: '" + SECRET + "'}")
                .collect(joining(", ", "[", "]"));
    }

    private List<String> idsAt(String path) {
        return endpoint.callsTo(path).stream()
                .map(call -> call.json().at("/data/id").asString())
                .toList();
    }
}
