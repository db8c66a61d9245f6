package dev.formferry.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.Formferry;
import dev.formferry.launcher.support.TestRelay;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SendTestIT {
    @AutoClose
    private final TestRelay relay = new TestRelay();

    private final StringWriter said = new StringWriter();

    @TempDir
    Path folder;

    @Test
    void aTestMailGoesFromEachSenderOnceAndARefusedSenderIsNamedByItsSetting() throws IOException {
        List<String> senders = new CopyOnWriteArrayList<>();
        relay.onMail = mail -> {
            String from = senderOf(mail);
            senders.add(from);
            if (from.contains("shop")) {
                throw TestRelay.reply("553 5.7.1 Sender address rejected: not owned by user");
            }
        };

        assertThat(sendTests()).isOne();
        assertThat(senders).containsExactlyInAnyOrder("forms@example.test", "orders@shop.test", "hello@example.test");
        assertThat(said.toString())
                .contains(
                        "refused the sender orders@shop.test",
                        "forms.orders.from must be",
                        "(from hello@example.test)");
    }

    @Test
    void aRelayThatLetsNobodyInIsTriedOnce() throws IOException {
        relay.onConnect = session -> {
            throw TestRelay.reply("554 No service");
        };

        assertThat(sendTests()).isOne();
        assertThat(said.toString()).containsOnlyOnce("The test mail was not sent");
    }

    @Test
    void eachRelayIsTriedWithItsOwnSendersAndNamedThoughAnotherHasFailed() throws IOException {
        List<String> senders = new CopyOnWriteArrayList<>();
        relay.onMail = mail -> senders.add(senderOf(mail));

        assertThat(sendTests("""
                alerts: none
                mail: {from: forms@example.test, driver: inbox}
                relays:
                  bakery:
                    from: shop@bakery.test
                    driver: postmark
                    fallback: {host: 127.0.0.1, port: %1$d, security: none}
                  florist: {from: shop@florist.test, host: 127.0.0.1, port: %1$d, security: none}
                forms:
                  contact: {to: a@example.test, from: contact@example.test}
                  orders: {to: a@example.test, relay: bakery, from: orders@bakery.test}
                """)).isOne();

        assertThat(senders).containsExactly("shop@bakery.test", "orders@bakery.test", "shop@florist.test");
        assertThat(said.toString())
                .contains(
                        "The test mail of the main relay was not sent, but written",
                        "The test of the relay bakery failed",
                        "relays.bakery.api-key is not set",
                        "The fallback of the relay bakery took the test mail",
                        "The relay florist took the test mail");
    }

    private static String senderOf(TestRelay.Mail mail) {
        return new String(mail.raw(), UTF_8)
                .lines()
                .filter(line -> line.startsWith("From: "))
                .findFirst()
                .orElseThrow()
                .substring("From: ".length());
    }

    private int sendTests() throws IOException {
        return sendTests("""
                alerts: none
                mail: {from: forms@example.test, host: 127.0.0.1, port: %d, security: none}
                forms:
                  contact: {to: a@example.test, from: Contact <Forms@example.test>}
                  orders: {to: a@example.test, from: orders@shop.test, auto-reply: {from: hello@example.test}}
                  jobs: {to: a@example.test, auto-reply: {from: hello@example.test}}
                """);
    }

    private int sendTests(String yaml) throws IOException {
        relay.start();
        Path config = Files.writeString(folder.resolve("formferry.yml"), yaml.formatted(relay.port));
        return Formferry.run(
                Map.of("FORMFERRY_CONFIG", config.toString()),
                new PrintWriter(said),
                new PrintWriter(said),
                "check",
                "--send-test",
                "you@example.test");
    }
}
