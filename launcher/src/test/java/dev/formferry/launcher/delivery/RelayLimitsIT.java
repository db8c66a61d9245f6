package dev.formferry.launcher.delivery;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;

/** No retry comes by itself here: the first is an hour away. */
class RelayLimitsIT {
    @AutoClose
    final Stack stack = new Stack()
            .retry("5d", "1h")
            .forms(Stack.CONTACT + "\nother: {to: owner@example.test, from: other@example.test}");

    private final TestRelay relay = stack.relay;

    @Test
    void aBacklogThatMeetsARateLimitArrivesWithNoAttemptCounted() {
        List<Instant> taken = new ArrayList<>();
        relay.onMail = mail -> {
            synchronized (taken) {
                taken.removeIf(at -> at.isBefore(mail.at().minusSeconds(1)));
                if (taken.size() >= 3) {
                    throw TestRelay.reply("550 5.7.0 Only three mails per second");
                }
                taken.add(mail.at());
            }
        };
        stack.ingest(stack.site);
        List<String> ids = stack.site.submit("contact", 20);
        relay.start();
        stack.worker();

        assertThat(stack.awaitTrouble("slowed").path("summary").asString()).contains("three mails per second");
        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(stack.records(OUTCOME)).allMatch(outcome -> outcome.history().count() == 1);
    }

    @Test
    void aRefusedSenderIsHeldAloneUntilAnOperatorSaysToTryAgain() {
        relay.onMail = mail -> {
            if (new String(mail.raw(), UTF_8).contains("From: other@")) {
                throw TestRelay.reply("550 5.7.60 You may not send as that address");
            }
        };
        List<String> held = stack.start().site.submit("other", 6);

        assertThat(stack.awaitTrouble("sender_held").path("summary").asString())
                .startsWith("Mail is held.")
                .contains("other@example.test", "may not send as");
        relay.awaitAll(stack.site.submit("contact", 5));

        relay.onMail = mail -> {};
        assertThat(stack.command("retry").out()).contains("trying everything now");
        stack.awaitIdle();
        assertThat(relay.ids()).containsAll(held).hasSize(11);
        stack.awaitFlowing();
    }

    @Test
    void refusalsInUnknownWordsKillNothingAndShowInTheStatus() {
        relay.onMail = mail -> {
            throw TestRelay.reply("554 Kontingent aufgebraucht");
        };
        Operator operator = stack.forms(Stack.CONTACT).start().console("console");
        List<String> ids = new ArrayList<>(List.of(stack.site.submit("contact")));
        assertThat(stack.awaitTrouble("mail_refused").path("flowing").asBoolean())
                .isFalse();
        ids.addAll(stack.site.submit("contact", 20));
        assertThat(stack.awaitTrouble("relay_paused").path("summary").asString())
                .contains("Kontingent");

        relay.onMail = mail -> {};
        operator.call("POST", "/api/retry").expect(202);

        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aWrongPasswordIsTriedOnceForAllConnectionsAndAMendedOneAtOnce() {
        AtomicInteger refused = new AtomicInteger();
        relay.start(server ->
                server.authenticationHandlerFactory(new EasyAuthenticationHandlerFactory((user, password, context) -> {
                    if (password.equals("wrong")) {
                        refused.incrementAndGet();
                        throw new LoginFailedException();
                    }
                })));
        stack.mail.putAll(Map.of("username", "forms", "password", "wrong"));
        stack.ingest(stack.site);
        List<String> ids = stack.site.submit("contact", 20);
        stack.worker();
        stack.awaitTrouble("relay_paused");

        stack.mail.put("password", "right");
        stack.save();

        relay.awaitAll(ids);
        assertThat(refused).hasValue(1);
    }
}
