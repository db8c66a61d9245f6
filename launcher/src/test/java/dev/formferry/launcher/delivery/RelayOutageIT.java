package dev.formferry.launcher.delivery;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.server.Session;
import tools.jackson.databind.JsonNode;

class RelayOutageIT {
    private static final Duration GIVE_UP = Duration.ofSeconds(1);

    @AutoClose
    final Stack stack = new Stack().retry(GIVE_UP.toSeconds() + "s", "200ms");

    private final TestRelay relay = stack.relay;
    private volatile boolean broken = true;

    @Test
    void aClientsRelayThatIsDownHoldsUpOnlyItsOwnFormAndIsNamed() {
        TestRelay bakery = stack.own(new TestRelay());
        stack.settings.put(
                "relays",
                Map.of(
                        "bakery",
                        Map.of(
                                "from",
                                "shop@bakery.example",
                                "host",
                                "127.0.0.1",
                                "port",
                                bakery.port,
                                "security",
                                "none")));
        stack.forms(Stack.CONTACT + "\norders: {to: baker@example.test, rate-limit: none, relay: bakery}")
                .start();
        // More than a lane keeps in memory.
        List<String> orders = stack.site.submit("orders", 200);
        List<String> others = stack.site.submit("contact", 5);

        Stack.soon().until(() -> relay.ids().containsAll(others));
        Stack.soon()
                .until(
                        stack::status,
                        now -> now.path("summary").asString().contains("The relay bakery: ")
                                && now.path("waiting").asLong() == orders.size());

        bakery.start();
        stack.command("retry");
        stack.awaitIdle();
        assertThat(bakery.ids()).containsExactlyInAnyOrderElementsOf(orders);
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(others);
    }

    @ParameterizedTest
    @CsvSource({
        "down,nothing accepts connections",
        "hanging,did not answer",
        "hanging after each mail,fell silent",
        "refusing the login,refused the login",
        "over quota,550 5.4.5",
        "closing,421"
    })
    @Tag("drill")
    void anOutageLongerThanGiveUpAfterCostsNothing(String fault, String reason) {
        stack.mail.putAll(Map.of("timeout", "1s", "data-timeout", "1s", "username", "forms", "password", "secret"));
        switch (fault) {
            case "hanging" -> relay.onConnect = session -> hangWhileBroken(session);
            case "hanging after each mail" -> relay.onMail = mail -> hangWhileBroken(mail.session());
            case "over quota" -> relay.onMail = mail -> failWhileBroken("550 5.4.5 Daily sending quota exceeded");
            case "closing" -> relay.onSender = session -> failWhileBroken("421 4.3.2 Shutting down");
            default -> {}
        }
        Runnable startRelay = () -> relay.start(server ->
                server.authenticationHandlerFactory(new EasyAuthenticationHandlerFactory((user, password, context) -> {
                    if (broken && fault.contains("login")) {
                        throw new LoginFailedException();
                    }
                })));
        if (!fault.equals("down")) {
            startRelay.run();
        }
        Logs logs = stack.own(new Logs());
        stack.startRoles();

        List<String> ids = stack.site.submit("contact", 30);
        JsonNode status = Stack.soon()
                .until(
                        stack::status,
                        now -> now.path("summary").asString().contains(reason)
                                && now.path("oldestWaitingSeconds").asLong() > 2 * GIVE_UP.toSeconds());
        assertThat(status.path("flowing").asBoolean()).isFalse();
        broken = false;
        if (fault.equals("down")) {
            startRelay.run();
        }

        Stack.soon().atMost(Duration.ofSeconds(30)).until(() -> relay.ids().containsAll(ids));
        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(stack.dead()).isEmpty();
        assertThat(logs.containing("Sending is paused")).hasSize(1);
        assertThat(logs.containing("Sending has resumed")).hasSize(1);
        stack.awaitFlowing();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "closes when idle",
                "closes after three",
                "421 4.7.0 Too many mails",
                "452 4.4.5 Too many messages for this session",
                "takes two connections"
            })
    void limitsOnConnectionsAreInvisible(String limit) throws IOException {
        Map<Session, Integer> mails = new ConcurrentHashMap<>();
        Semaphore seats = new Semaphore(2);
        relay.onSender = session -> {
            if (mails.merge(session, 1, Integer::sum) > 3 && limit.matches("\\d.*")) {
                throw TestRelay.reply(limit);
            }
            if (mails.get(session) > 3 && limit.endsWith("three")) {
                session.closeSocket();
            }
        };
        relay.onConnect = session -> {
            if (limit.endsWith("connections") && !seats.tryAcquire()) {
                throw TestRelay.reply("421 4.7.0 Too many connections");
            }
        };
        stack.retry("5d", "1h").start();

        List<String> ids = new ArrayList<>(List.of(stack.site.submit("contact")));
        relay.awaitAll(ids);
        stack.awaitIdle();
        for (Session session : limit.endsWith("idle") ? relay.open : Set.<Session>of()) {
            session.closeSocket();
        }
        ids.addAll(stack.site.submit("contact", 40));

        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(stack.records(OUTCOME)).allMatch(outcome -> outcome.history().count() == 1);
    }

    @Test
    void connectionsAreKeptOpen() {
        stack.start();
        relay.awaitAll(stack.site.submit("contact", 50));
        assertThat(relay.connections.get()).isLessThanOrEqualTo(4);
    }

    @Test
    void maxRateSpacesMailsAcrossAllConnections() {
        stack.mail.put("max-rate", "10/s");
        stack.ingest(stack.site);
        List<String> ids = stack.site.submit("contact", 21);
        relay.start();
        Instant start = Instant.now();
        stack.worker();

        relay.awaitAll(ids);

        List<Instant> arrivals =
                relay.all().stream().map(TestRelay.Mail::at).sorted().toList();
        for (int n = 0; n < arrivals.size(); n++) {
            assertThat(arrivals.get(n)).isAfter(start.plusMillis(100L * n));
        }
    }

    private void failWhileBroken(String reply) throws RejectException {
        if (broken) {
            throw TestRelay.reply(reply);
        }
    }

    /** Until the worker gives up on this connection: a relay that comes back does not revive old ones. */
    private void hangWhileBroken(Session session) throws IOException {
        if (broken) {
            session.getSocket().getInputStream().readAllBytes();
            throw new EOFException();
        }
    }
}
