package dev.formferry.launcher.delivery;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.WebStub;
import dev.formferry.storage.records.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class FallbackAndAlertsIT {
    @AutoClose
    final Stack stack = new Stack();

    private final WebStub web = stack.own(new WebStub(call -> WebStub.Reply.of(200, "")));
    private final TestRelay second = stack.own(new TestRelay());

    @Test
    void mailAndItsAlertGoByTheFallbackAndMailReturnsByItself() throws Exception {
        second.start();
        stack.mail.put("fallback", Map.of("host", "127.0.0.1", "port", second.port, "security", "none", "after", "1s"));
        stack.settings.put(
                "alerts", Map.of("to", "ops@example.test", "after", "1s", "heartbeat-url", web.url("/beat")));
        stack.startRoles();
        Stack.soon().until(() -> !web.callsTo("/beat").isEmpty());

        List<String> ids = new ArrayList<>(stack.site.submit("contact", 20));
        second.awaitAll(ids);
        assertThat(stack.awaitTrouble("on_fallback").path("flowing").asBoolean())
                .isTrue();
        Stack.soon().until(() -> subjectsAt(second).contains("Formferry: Mail goes by the fallback"));
        assertThat(stack.command("check", "--send-test", "me@example.test")).satisfies(check -> {
            assertThat(check.out())
                    .contains("The fallback took the test mail", "The test alert was sent to every receiver");
            assertThat(check.err()).contains("nothing accepts connections");
        });

        stack.relay.start();
        Stack.soon()
                .pollInterval(Duration.ofMillis(300))
                .until(() -> ids.add(stack.site.submit("contact"))
                        && !stack.relay.all().isEmpty());
        Stack.soon().until(() -> subjectsAt(stack.relay).contains("Formferry, over: Mail goes by the fallback"));
        stack.awaitIdle();
        assertThat(Stream.concat(stack.relay.ids().stream(), second.ids().stream())
                        .filter(ids::contains))
                .containsExactlyInAnyOrderElementsOf(ids);
        assertThat(OUTCOME.read(stack.current(Topic.OUTCOMES).get(ids.get(0) + "/mail"))
                        .orElseThrow()
                        .history()
                        .lastAnswer())
                .endsWith("by the fallback, 127.0.0.1:" + second.port);
    }

    @Test
    void eachTroubleIsToldOnceWhoeverIsRunningAndWithoutTheRelaysWords() {
        stack.settings.put(
                "alerts",
                Map.of("after", "2s", "webhooks", List.of(Map.of("url", web.url("/chat"), "format", "slack"))));
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.7.1 daily quota exceeded by kit@visitor.example");
        };
        stack.relay.start();
        stack.ingest(stack.site);
        stack.node(Node::standbyAlerts);
        stack.node(Node::standbyAlerts);
        awaitChat("Formferry: No worker is running");

        stack.site.submit("contact", 8);
        List<Node> workers = List.of(stack.worker(), stack.worker());
        awaitChat("Formferry: The relay takes no mail");
        stack.worker();
        workers.forEach(Node::close);
        stack.awaitTrouble("relay_paused");
        stack.relay.onRecipient = recipient -> {};
        stack.command("retry");
        awaitChat("Formferry, over: The relay takes no mail");
        awaitChat("Formferry, over: No worker is running");

        assertThat(web.callsTo("/chat"))
                .hasSize(4)
                .noneMatch(call -> call.body().contains("visitor"));
    }

    @Test
    void checkWarnsOfAnAlertThatOnlyTheRelayCouldCarry() {
        stack.settings.put("alerts", Map.of("to", "ops@example.test"));

        assertThat(stack.save().command("check").err()).contains("can only leave by the relay that it watches");
    }

    private void awaitChat(String headline) {
        Stack.soon()
                .until(() -> web.callsTo("/chat").stream()
                        .anyMatch(call -> call.json().path("text").asString().startsWith(headline)));
    }

    private static List<String> subjectsAt(TestRelay relay) throws Exception {
        List<String> subjects = new ArrayList<>();
        for (TestRelay.Mail mail : relay.all()) {
            subjects.add(mail.message().getSubject());
        }
        return subjects;
    }
}
