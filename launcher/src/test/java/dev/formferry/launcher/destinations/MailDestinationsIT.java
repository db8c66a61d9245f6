package dev.formferry.launcher.destinations;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MailDestinationsIT {
    @AutoClose
    final Stack stack = new Stack();

    private final TestRelay relay = stack.relay;

    @Test
    void theFirstRouteThatMatchesChoosesTheRecipients() {
        stack.forms("""
                contact:
                  to: owner@example.test
                  bcc: archive@example.test
                  routes:
                    - {when: {topic: sales, size: [large, huge]}, to: key-accounts@example.test}
                    - {when: {topic: sales}, to: sales@example.test, cc: boss@example.test}
                """).start();
        Function<String, List<String>> recipients =
                body -> relay.awaitMail(stack.site.submit("contact", body)).recipients();

        assertThat(recipients.apply("topic=Sales&size=huge")).containsExactly("key-accounts@example.test");
        assertThat(recipients.apply("topic=press&topic=sales"))
                .containsExactly("sales@example.test", "boss@example.test");
        assertThat(recipients.apply("topic=x@visitor.example"))
                .containsExactly("owner@example.test", "archive@example.test");
    }

    @Test
    void theAutoReplyIsUselessAsASpamRelay() throws Exception {
        Site other = new Site(FreePorts.next());
        stack.forms(
                        "contact: {to: owner@example.test, rate-limit: none, auto-reply: true}\nquiet: {to: owner@example.test}")
                .start()
                .ingest(other);
        stack.site.submit("quiet", "email=victim@visitor.example");
        stack.site.submit("contact", "email=victim@visitor.example&_gotcha=x");
        List<String> spellings = List.of("victim", "Victim", "vic.tim", "victim%2B1", "victim%2B2", "v.ictim%2B3");

        spellings.parallelStream()
                .forEach(local -> (local.length() % 2 == 0 ? stack.site : other)
                        .submit("contact", "name=BUY&message=BUY&_subject=BUY&email=" + local + "@visitor.example"));

        stack.awaitIdle();
        List<TestRelay.Mail> replies = relay.all().stream()
                .filter(mail -> mail.recipients().get(0).endsWith("@visitor.example"))
                .toList();
        assertThat(relay.all()).hasSize(1 + spellings.size() + 3);
        assertThat(replies).hasSize(3);
        for (TestRelay.Mail reply : replies) {
            assertThat(reply.header("Auto-Submitted")).isEqualTo("auto-replied");
            assertThat(reply.header("Message-ID")).contains("auto-reply");
            assertThat(new String(reply.raw(), UTF_8)).doesNotContain("BUY", "owner@");
        }
    }

    @Test
    void aFailedAutoReplyIsReplayedWithoutRepeatingTheOwnersMail() throws Exception {
        relay.onRecipient = recipient -> {
            if (recipient.contains("visitor")) {
                throw TestRelay.reply("550 5.1.1 no");
            }
        };
        stack.write("reply.txt", "Hello {{name}}");
        stack.forms(
                        "contact: {to: owner@example.test, auto-reply: {subject: Danke, text: reply.txt, reply-to: help@example.test}}")
                .start();
        assertThat(stack.command("check").err())
                .contains("formferry.yml:", "forms.contact.auto-reply: warning: it repeats what the visitor typed");
        String id = stack.site.submit("contact", "name=%3Cb%3E&email=a@visitor.example");
        assertThat(stack.awaitDead(1).get(0).path("destination").asString()).isEqualTo("auto-reply");

        relay.onRecipient = recipient -> {};
        stack.command("dead", "replay", id);

        stack.awaitIdle();
        assertThat(relay.copiesOf(id))
                .extracting(mail -> mail.recipients().get(0))
                .containsExactly("owner@example.test", "a@visitor.example");
        TestRelay.Mail reply = relay.copiesOf(id).get(1);
        assertThat(List.of(reply.header("Subject"), reply.header("Reply-To"), reply.part("text/plain")))
                .containsExactly("Danke", "help@example.test", "Hello <b>");
        assertThat(reply.part("text/html")).contains("Hello &lt;b&gt;");
    }

    @Test
    void aPreviewRendersEachMailIntoFiles() {
        Path out = stack.folder.resolve("preview");
        Stack.Output result = stack.forms(
                        "contact: {to: owner@example.test, auto-reply: true, subject: 'From {{name}}', fields: {name: required, city: string}}")
                .command("preview", "contact", "name=Given", "--out", out.toString());

        assertThat(result.out()).hasLineCount(6);
        assertThat(out.resolve("contact-mail.eml")).content().contains("Subject: From Given");
        assertThat(out.resolve("contact-mail.html")).content().contains("Sample city");
        assertThat(out.resolve("contact-auto-reply.txt")).content().contains("We have received");
    }

    @Test
    void aRecordFromBeforeThereWereManyDestinationsIsDeliveredAndShown() {
        String id = "1ma5ddeqxwcx5fejbkvmkef8";
        stack.start();
        stack.store(SUBMISSION.putBytes(null, id, """
                    {"version":1,"submission":{"id":"%s","form":"contact","receivedAt":"2026-12-18T20:27:38.120Z","fields":[{"name":"message","values":["Hello"],"list":false}],
                    "files":[],"hints":{},"destinations":["mail"],"repeatable":false}}""".formatted(id).getBytes(UTF_8)));
        relay.awaitMail(id);
        assertThat(stack.console("console")
                        .awaitState(id, "sent")
                        .at("/fields/message")
                        .asString())
                .isEqualTo("Hello");
    }
}
