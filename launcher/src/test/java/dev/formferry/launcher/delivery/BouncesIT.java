package dev.formferry.launcher.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.user.GreenMailUser;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestMailbox;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.WebStub;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.Topic;
import jakarta.mail.Flags;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

/** Each door, through to the dead letter, the alert and the replay. */
class BouncesIT {
    private static final String SECRET = "whsec_c2VjcmV0c2VjcmV0";
    private static final String FORM = "contact: {to: [%s, second@example.test], auto-reply: true, rate-limit: none}";

    @AutoClose
    final Stack stack = new Stack();

    private final WebStub web = stack.own(new WebStub(call -> WebStub.Reply.of(200, "{\"id\": \"1\"}")));

    @BeforeEach
    void alertByWebhook() {
        stack.settings.put("alerts", Map.of("after", "1s", "webhooks", List.of(Map.of("url", web.url("/alerts")))));
        stack.forms(FORM.formatted("typo@example.test"));
    }

    @Test
    void aProvidersSignedEventEvenBeforeItsAnswer() throws Exception {
        stack.mail.putAll(
                Map.of("driver", "resend", "api-key", "key", "api-url", web.url(""), "events-secret", SECRET));
        web.handler = call -> {
            if (call.path().equals("/emails") && call.body().contains("typo@")) {
                event("email.bounced", call.json().at("/tags/0/value").asString(), "typo@example.test")
                        .expect(200);
            }
            return WebStub.Reply.of(200, "{\"id\": \"1\"}");
        };
        Operator operator = stack.startRoles().console("console");
        stack.site.post("/events/resend", "{}").expect(401);
        stack.site.post("/events/mailgun", "{}").expect(404);

        String id = stack.site.submit("contact");
        mendAndReplay(id, operator);
        assertThat(web.callsTo("/emails"))
                .extracting(call -> call.json().path("to").toString())
                .containsExactly("[\"typo@example.test\",\"second@example.test\"]", "[\"owner@example.test\"]");

        event("email.bounced", id + "_mail_1", "typo@example.test").expect(200);
        event("email.delivered", id + "_mail_3", "owner@example.test").expect(200);
        awaitNoBounceWaiting();
        assertThat(operator.awaitState(id, "sent").at("/deliveries/0/reports").findValuesAsString("kind"))
                .containsExactly("bounce", "delivered");

        operator.call("DELETE", "/api/submissions/" + id).expect(204);
        event("email.bounced", id + "_mail_3", "second@example.test").expect(200);
        awaitNoBounceWaiting();
        Stack.soon().until(() -> stack.current(Topic.REPORTS).isEmpty());
        assertThat(stack.dead()).isEmpty();
    }

    @Test
    void aMailboxThatIsReadAndLeftAsItWas() throws Exception {
        TestMailbox server = stack.own(new TestMailbox());
        GreenMailUser mailbox = server.user;
        stack.mail.put("bounces", server.settings());
        stack.relay.start();
        stack.ingest(stack.site);
        Node first = stack.worker();
        Operator operator = stack.console("console");

        String id = stack.site.submit("contact", "email=kit@visitor.example");
        operator.awaitState(id, "sent");
        mailbox.deliver(mail("From: a@example.test\nSubject: Private\n\nunmistakable".getBytes(UTF_8)));
        for (TestRelay.Mail sent : stack.relay.copiesOf(id)) {
            mailbox.deliver(sent.message());
            mailbox.deliver(mail(returned(sent)));
        }
        mendAndReplay(id, operator);
        assertThat(stack.relay.all().get(2).recipients()).containsExactly("owner@example.test");
        assertThat(operator.submission(id).at("/deliveries/1/reports/0/kind").asString())
                .isEqualTo("bounce");

        first.close();
        stack.worker();
        String next = stack.site.submit("contact");
        mailbox.deliver(mail(returned(stack.relay.awaitMail(next))));
        operator.awaitState(next, "dead");
        assertThat(stack.records(Topic.REPORTS)).as("none was read twice").hasSize(3);
        assertThat(server.inbox().getMessages()).hasSize(6).noneMatch(stored -> stored.isSet(Flags.Flag.SEEN));
    }

    @Test
    void theCommandWithNothingConfigured() throws IOException {
        String id = stack.start().site.submit("contact");
        Path file = Files.write(stack.folder.resolve("returned.eml"), returned(stack.relay.awaitMail(id)));

        assertThat(stack.command("bounce", "--dry-run", "--json", file.toString())
                        .json()
                        .path("recipients")
                        .toString())
                .isEqualTo("[\"typo@example.test\"]");
        assertThat(stack.command("bounce", file.toString()).out()).contains("about " + id);
        assertThat(stack.awaitDead(1).get(0).path("error").asString()).contains("550 5.1.1 no such user");
        assertThat(stack.command("bounce", "--kafka", "not-a-host.invalid:1", file.toString())
                        .exit())
                .isEqualTo(75);
    }

    private void mendAndReplay(String id, Operator operator) {
        // The letter is written a moment before the attempt.
        Stack.soon()
                .untilAsserted(() -> assertThat(operator.awaitState(id, "dead")
                                .at("/deliveries/0/attempts/1/answer")
                                .asString())
                        .isEqualTo("bounced: 550 5.1.1 no such user (for typo@example.test)"));
        Stack.soon().until(() -> !web.callsTo("/alerts").isEmpty());
        try (Logs logs = new Logs()) {
            stack.forms(FORM.formatted("owner@example.test"));
            Stack.soon().until(() -> logs.containing("Reloaded " + stack.config).size() >= stack.nodes());
        }
        stack.command("dead", "replay", id);
        operator.awaitState(id, "sent");
        assertThat(Stack.soon().until(() -> web.callsTo("/alerts"), calls -> calls.size() > 1))
                .extracting(call -> call.json().path("type").asString() + " "
                        + call.json().at("/data/kind").asString())
                .containsExactly("alert.raised dead_letters", "alert.cleared dead_letters");
    }

    private void awaitNoBounceWaiting() {
        Stack.soon()
                .until(() -> stack.current(Topic.WORKERS).keySet().stream()
                        .noneMatch(key -> key.startsWith(RecordKind.WAITING_BOUNCE.prefix())));
    }

    private Site.Reply event(String type, String token, String recipient) throws Exception {
        String body = JsonMapper.shared()
                .writeValueAsString(Map.of(
                        "type",
                        type,
                        "data",
                        Map.of(
                                "to",
                                List.of(recipient),
                                "tags",
                                Map.of("formferry", token),
                                "bounce",
                                Map.of("message", "550 5.1.1 no such user"))));
        long now = Instant.now().getEpochSecond();
        return stack.site.post(
                "/events/resend",
                body,
                "Content-Type",
                "application/json",
                "svix-id",
                "msg_1",
                "svix-timestamp",
                "" + now,
                "svix-signature",
                new com.standardwebhooks.Webhook(SECRET).sign("msg_1", now, body));
    }

    private static byte[] returned(TestRelay.Mail original) {
        return ("""
                From: MAILER-DAEMON@example.test
                Subject: Undelivered Mail
                Content-Type: multipart/report; report-type=delivery-status; boundary=b

                --b

                Sorry.
                --b
                Content-Type: message/delivery-status

                Reporting-MTA: dns; mx.example.test

                Final-Recipient: rfc822; %s
                Action: failed
                Diagnostic-Code: smtp; 550 5.1.1 no such user
                --b
                Content-Type: message/rfc822

                """.formatted(original.recipients().get(0)).replace("\n", "\r\n") + new String(original.raw(), UTF_8)
                        + "\r\n--b--\r\n")
                .getBytes(UTF_8);
    }

    private static MimeMessage mail(byte[] bytes) throws MessagingException {
        return new MimeMessage(null, new ByteArrayInputStream(bytes));
    }
}
