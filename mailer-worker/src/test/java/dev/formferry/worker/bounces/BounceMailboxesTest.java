package dev.formferry.worker.bounces;

import static dev.formferry.storage.records.RecordTypes.DELIVERY_REPORT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.worker.engine.TestLeaders;
import dev.formferry.worker.mailbox.ImapConnections;
import dev.formferry.worker.troubles.TroubleSource;
import jakarta.mail.Flags;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Against a real IMAP server. */
class BounceMailboxesTest {

    @AutoClose("stop")
    private final GreenMail server =
            new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_IMAP).dynamicPort());

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final KafkaClients clients = kafka.newClients();

    @AutoClose
    private final ImapConnections connections = new ImapConnections(time);

    private Config config;

    @AutoClose
    private final BounceMailboxes mailboxes = new BounceMailboxes(
            () -> config,
            time,
            new RecordWriter(clients, Patience.WORKER),
            clients.tables(),
            TestLeaders.leading(time),
            connections);

    @BeforeEach
    void start() {
        server.start();
        kafka.create(MockKafka.TOPICS.nameOf(Topic.REPORTS));
    }

    @Test
    void aMailboxThatHangsOrRefusesItsLoginHoldsUpNoOtherAndItsTroubleNamesTheRelay() throws Exception {
        String bounced = bounceIn(inboxOf("florist"));
        inboxOf("bakery");
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            configure(
                    "{host: 127.0.0.1, port: " + silent.getLocalPort() + ", security: none, username: u, password: p}",
                    Map.of(
                            "bakery",
                            mailbox("bakery", "wrong", "INBOX"),
                            "florist",
                            mailbox("florist", "secret", "INBOX")));

            lookUntil(
                    () -> reported().contains(bounced) && !mailboxes.troubles().isEmpty());

            assertThat(mailboxes.troubles())
                    .singleElement()
                    .satisfies(trouble -> assertThat(trouble.text())
                            .startsWith("Bounces of the relay bakery are not read")
                            .contains("refused the login")
                            .endsWith("Check relays.bakery.bounces."));
            assertThat(mailboxes.troubles())
                    .extracting(TroubleSource.Finding::relay)
                    .containsExactly("bakery");
        }

        configure("null", Map.of("bakery", mailbox("bakery", "secret", "INBOX")));
        lookUntil(() -> mailboxes.troubles().isEmpty());
    }

    @Test
    void relaysThatShareAMailboxReadEachFolderOnceWithOneLogin() throws Exception {
        String inInbox = bounceIn(inboxOf("forms"));
        String inFolder = bounceIn(server.getManagers()
                .getImapHostManager()
                .createMailbox(server.getUserManager().getUser("forms"), "Florist"));
        configure(
                mailbox("forms", "secret", "INBOX"),
                Map.of(
                        "bakery", mailbox("forms", "an old one", "INBOX"),
                        "butcher", mailbox("forms", "secret", "Gone"),
                        "florist", mailbox("forms", "secret", "Florist")));

        lookUntil(() -> !mailboxes.troubles().isEmpty());

        assertThat(reported()).containsExactlyInAnyOrder(inInbox, inFolder);
        assertThat(mailboxes.troubles())
                .extracting(TroubleSource.Finding::text)
                .containsExactly(
                        "Bounces of the relay butcher are not read: 127.0.0.1 has no folder Gone. Check relays.butcher.bounces.folder.");
    }

    @Test
    void aPositionThatTheLastReleaseStoredStillCounts() throws Exception {
        MailFolder inbox = inboxOf("forms");
        bounceIn(inbox);
        kafka.store(BounceMailbox.POSITION.put(
                Digests.name("127.0.0.1", "forms", "INBOX"), new ImapReader.Position(inbox.getUidValidity(), 1)));
        String later = bounceIn(inbox);
        configure(mailbox("forms", "secret", "INBOX"), Map.of());

        lookUntil(() -> reported().contains(later));

        assertThat(reported()).containsExactly(later);
    }

    @Test
    void manyMailboxesAllGetTheirTurn() throws Exception {
        Map<String, String> relays = new HashMap<>();
        List<String> bounced = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            bounced.add(bounceIn(inboxOf("site" + i)));
            relays.put("site" + i, mailbox("site" + i, "secret", "INBOX"));
        }
        configure("null", relays);

        lookUntil(() -> reported().containsAll(bounced));
    }

    private void lookUntil(Callable<Boolean> done) {
        await().pollInSameThread().atMost(Duration.ofSeconds(15)).until(() -> {
            mailboxes.startDueLooks();
            return done.call();
        });
    }

    /** The submission of each report that was written, as often as it was. */
    private List<String> reported() {
        return kafka.records(Topic.REPORTS)
                .map(record -> DELIVERY_REPORT
                        .read(record.value())
                        .orElseThrow()
                        .mail()
                        .id())
                .toList();
    }

    private void configure(String main, Map<String, String> relays) {
        config = Configs.of("mail: {driver: inbox, bounces: " + main + "}\nrelays:\n"
                + relays.entrySet().stream()
                        .map(relay -> "  " + relay.getKey() + ": {driver: inbox, bounces: " + relay.getValue() + "}\n")
                        .collect(joining()));
    }

    private String mailbox(String user, String password, String folder) {
        return "{host: 127.0.0.1, port: %d, security: none, username: %s, password: %s, folder: %s}"
                .formatted(server.getImap().getPort(), user, password, folder);
    }

    private MailFolder inboxOf(String user) throws Exception {
        return server.getManagers()
                .getImapHostManager()
                .getInbox(server.setUser(user + "@example.test", user, "secret"));
    }

    private String bounceIn(MailFolder folder) throws Exception {
        String id = SubmissionIds.next(time.instant());
        String mail = """
    From: MAILER-DAEMON@example.test
    Subject: Undelivered Mail Returned to Sender

    550 5.1.1 <owner@example.com>: User unknown

    X-Formferry-Delivery: %s_mail_1
    """.formatted(id);
        folder.appendMessage(
                new MimeMessage(null, new ByteArrayInputStream(mail.getBytes(UTF_8))),
                new Flags(),
                Date.from(time.instant()));
        return id;
    }
}
