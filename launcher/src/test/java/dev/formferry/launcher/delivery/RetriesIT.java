package dev.formferry.launcher.delivery;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Load;
import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.records.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.subethamail.smtp.DropConnectionException;

class RetriesIT {
    @AutoClose
    final Stack stack = new Stack();

    private final TestRelay relay = stack.relay;

    @Test
    void aDeferredMailClimbsTheTiersAndKeepsItsMessageId() throws Exception {
        Queue<TestRelay.Mail> tries = new ConcurrentLinkedQueue<>();
        relay.onMail = mail -> {
            tries.add(mail);
            if (tries.size() < 4) {
                throw TestRelay.reply("451 4.7.1 greylisted");
            }
        };
        stack.retry("1m", "100ms", "400ms").start();

        TestRelay.Mail sent = relay.awaitMail(stack.site.submit("contact"));

        List<TestRelay.Mail> all = List.copyOf(tries);
        for (TestRelay.Mail mail : all) {
            assertThat(mail.header("Message-ID")).isEqualTo(sent.header("Message-ID"));
        }
        assertThat(Duration.between(all.get(2).at(), all.get(3).at()))
                .as("the last delay repeats")
                .isGreaterThan(Duration.ofMillis(399));
        assertThat(stack.records(topics -> topics.retry(Channel.MAIL, 2))).hasSize(2);
    }

    @Test
    void retriesThatHangNeverHoldUpFreshMail() {
        stack.forms(Stack.CONTACT + "\nslow: {to: slow@example.test, rate-limit: none}");
        Set<String> seen = ConcurrentHashMap.newKeySet();
        AtomicInteger hanging = new AtomicInteger();
        relay.onMail = mail -> {
            if (mail.recipients().contains("slow@example.test")) {
                if (seen.add(mail.id())) {
                    throw TestRelay.reply("451 4.7.1 later");
                }
                hanging.incrementAndGet();
                new CountDownLatch(1).await();
            }
        };
        stack.start().site.submit("slow", 10);
        Stack.soon().until(() -> seen.size() == 10 && hanging.get() == 3);

        List<String> fresh = stack.site.submit("contact", 20);

        relay.awaitAll(fresh);
        assertThat(hanging).hasValue(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMailThatMakesTheRelayHangUpDiesAlone(boolean silently) {
        stack.forms(Stack.CONTACT + "\npoison: {to: poison@example.test}").retry("1s", "200ms");
        relay.onMail = mail -> {
            if (mail.recipients().contains("poison@example.test")) {
                if (silently) {
                    mail.session().closeSocket();
                }
                throw new DropConnectionException(421, "4.3.0 crashed");
            }
        };
        stack.start();
        String poison = stack.site.submit("poison");

        try (Load load = new Load(stack.site, 1, Duration.ofMillis(50))) {
            assertThat(stack.awaitDead(1).get(0).path("id").asString()).isEqualTo(poison);
            load.close();
            stack.awaitIdle();
            assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(load.accepted);
        }
    }

    @Test
    void anUnreadableRecordAndABrokenTemplateDieAloneAndCanBeMended() {
        stack.write("mail.txt", "{{#rare}}{{>missing}}{{/rare}}fine");
        stack.forms("contact: {to: owner@example.test, templates: {text: mail.txt}}")
                .start();
        stack.store(SUBMISSION.putBytes(null, "key", "garbage".getBytes(UTF_8)));
        String broken = stack.site.submit("contact", "rare=yes");
        relay.awaitMail(stack.site.submit("contact"));
        assertThat(stack.awaitDead(2))
                .extracting(letter -> letter.path("error").asString())
                .anyMatch(error -> error.contains("not JSON"))
                .anyMatch(error -> error.startsWith("a template failed"));

        Logs logs = stack.own(new Logs());
        stack.write("mail.txt", "mended");
        Stack.soon().until(() -> !logs.containing("Reloaded").isEmpty());
        stack.command("dead", "replay", "--all");

        relay.awaitMail(broken);
        stack.awaitIdle();
        assertThat(stack.dead())
                .singleElement()
                .satisfies(letter -> assertThat(
                                stack.command("dead", "show", letter.path("id").asString(), "--json")
                                        .json()
                                        .path("unreadable")
                                        .asString())
                        .isEqualTo("Z2FyYmFnZQ=="));
    }

    @ParameterizedTest
    @ValueSource(strings = {"550 5.1.1 no such user", "451 4.2.0 try later"})
    void whenOneRecipientIsRefusedTheOthersGetOneCopyEvenAfterAReplay(String refusal) {
        relay.onRecipient = recipient -> {
            if (recipient.startsWith("b")) {
                throw TestRelay.reply(refusal);
            }
        };
        stack.forms("contact: {to: [a@example.test, b@example.test], bcc: c@example.test}")
                .retry("500ms", "200ms")
                .start();
        String id = stack.site.submit("contact");
        assertThat(stack.awaitDead(1).get(0).path("error").asString()).isEqualTo(refusal + " (for b@example.test)");

        relay.onRecipient = recipient -> {};
        stack.command("dead", "replay", id);

        stack.awaitIdle();
        assertThat(relay.copiesOf(id))
                .extracting(TestRelay.Mail::recipients)
                .containsExactly(List.of("a@example.test", "c@example.test"), List.of("b@example.test"));
    }

    @Test
    void noDeliveryIsStrandedWhenTheDelaysChange() {
        Map<String, Integer> tries = new ConcurrentHashMap<>();
        relay.onMail = mail -> {
            if (tries.merge(mail.id(), 1, Integer::sum) <= 3) {
                throw TestRelay.reply("451 4.7.1 later");
            }
        };
        stack.retry("5d", "100ms", "100ms", "6h").start();
        List<String> ids = new ArrayList<>(stack.site.submit("contact", 10));
        Stack.soon()
                .until(() ->
                        stack.records(topics -> topics.retry(Channel.MAIL, 3)).size() == 10);

        stack.retry("5d", "100ms");
        relay.awaitAll(ids);
        stack.retry("5d", "100ms", "100ms", "100ms", "100ms", "100ms");
        ids.addAll(stack.site.submit("contact", 10));

        relay.awaitAll(ids);
        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aFormThatTheWorkerDoesNotKnowYetIsRetried() {
        Node ingest = stack.forms("added: {to: owner@example.test}").ingest(stack.site);
        String id = stack.site.submit("added");
        ingest.close();
        relay.start();
        stack.forms(Stack.CONTACT).worker();
        Stack.soon().until(() -> !stack.records(Topic.OUTCOMES).isEmpty());

        stack.forms("added: {to: owner@example.test}");

        assertThat(relay.awaitMail(id).recipients()).containsExactly("owner@example.test");
    }
}
