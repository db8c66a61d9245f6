package dev.formferry.worker.probe;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestSite;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.ProbeTicket;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.troubles.ProbeResult;
import dev.formferry.worker.mailbox.ImapConnections;
import jakarta.mail.Flags;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Against a real IMAP server. A small web server plays ingest, and the test plays the relay. */
class ProbeTest {
    private static final String RESULTS = "Authentication-Results: mx.example;\r\n spf=pass; dkim=fail; dmarc=pass\r\n";

    @AutoClose("stop")
    private final GreenMail server =
            new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_IMAP).dynamicPort());

    @AutoClose
    private final TestSite ingest = new TestSite();

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);

    @AutoClose
    private final ImapConnections imap = new ImapConnections(time);

    private MailFolder inbox;
    private MailFolder junk;
    private Config config;
    private ProbeSchedule schedule;

    @BeforeEach
    void start() throws Exception {
        server.start();
        GreenMailUser user = server.setUser("forms@example.test", "forms", "secret");
        inbox = server.getManagers().getImapHostManager().getInbox(user);
        junk = server.getManagers().getImapHostManager().createMailbox(user, "Junk E-mail");
        ingest.answer(ProbeTicket.PATH, 200, Map.of(), ProbeTicket.ANSWER.getBytes(UTF_8));
        configure("secret", "{every: 1d}");
        schedule = newLeader();
    }

    @Test
    void aProbeThatArrivesIsReportedAndRemovedAndTheNextComesADayLater() throws Exception {
        inbox.appendMessage(mail("Subject: Private\r\n"), new Flags(Flags.Flag.DELETED), null);
        schedule.step();
        deliver(inbox, ticket().subject());
        pass(Duration.ofMinutes(1));
        assertThat(result())
                .extracting(ProbeResult::passed, ProbeResult::spf, ProbeResult::dkim, ProbeResult::dmarc)
                .containsExactly(true, "pass", "fail", "pass");
        assertThat(inbox.getMessages())
                .singleElement()
                .satisfies(
                        kept -> assertThat(kept.getMimeMessage().getSubject()).isEqualTo("Private"));

        schedule = newLeader();
        pass(Duration.ofHours(23));
        assertThat(ingest.requests).hasValue(1);
        pass(Duration.ofMinutes(61));
        assertThat(ingest.requests).hasValue(2);
    }

    @Test
    void removingAProbeNeedsNoSecondLogin() throws Exception {
        schedule.step();
        server.getUserManager().getUser("forms").setPassword("no longer the same");
        deliver(inbox, ticket().subject());
        pass(Duration.ofMinutes(1));
        assertThat(result().passed()).isTrue();
        assertThat(inbox.getMessages()).isEmpty();
    }

    @Test
    void theJunkFolderIsATroubleThatTheNextProbeEnds() throws Exception {
        schedule.step();
        deliver(junk, "***SPAM*** " + ticket().subject());
        pass(Duration.ofMinutes(1));
        assertThat(trouble()).contains("junk folder (Junk E-mail)", "SPF: pass, DKIM: fail, DMARC: pass");
        assertThat(junk.getMessages()).isEmpty();

        schedule.retryIfFailed();
        schedule.step();
        deliver(inbox, ticket().subject());
        pass(Duration.ofMinutes(1));
        assertThat(result().trouble()).isEmpty();
    }

    @Test
    void aBounceIsNoArrivalAndALateProbeIsRemovedWithTheNext() throws Exception {
        schedule.step();
        String late = ticket().subject();
        inbox.store(mail("Subject: Undeliverable: " + late + "\r\n"));
        deliver(inbox, "Formferry probe 00000000 of another installation");
        pass(Duration.ofMinutes(16));
        assertThat(trouble())
                .contains("The relay took the probe, and it did not arrive at forms@example.test within 15 min");

        deliver(inbox, late);
        pass(Duration.ofMinutes(65));
        assertThat(ingest.requests).hasValue(2);
        assertThat(result().passed()).isFalse();
        assertThat(inbox.getMessages()).hasSize(2);
    }

    @Test
    void aProxyThatFailsBrieflyAndASlowMailServerRaiseNothing() throws Exception {
        ingest.answer(ProbeTicket.PATH, 502, Map.of(), new byte[0]);
        pass(Duration.ofMinutes(3));
        ingest.answer(ProbeTicket.PATH, 200, Map.of(), ProbeTicket.ANSWER.getBytes(UTF_8));
        pass(Duration.ofMinutes(10));
        assertThat(kafka.all(ProbeResult.TYPE)).isEmpty();
        deliver(inbox, ticket().subject());
        pass(Duration.ofMinutes(1));
        assertThat(result().passed()).isTrue();
    }

    @Test
    void aPublicAddressThatLeadsElsewhereIsNamed() {
        ingest.page(ProbeTicket.PATH, "This domain is for sale.");
        pass(Duration.ofMinutes(16));
        assertThat(trouble()).contains("could not be posted to " + ingest.address(""), "some other server");
        assertThat(kafka.all(ProbeTicket.TYPE)).isEmpty();
    }

    @Test
    void aRelayThatDoesNotTakeItIsNamed() {
        schedule.step();
        kafka.store(NOTICE.put(ticket().noticeKey(), ticket().notice()));
        pass(Duration.ofMinutes(16));
        assertThat(trouble()).contains("The relay did not take the probe");
        assertThat(kafka.all(NOTICE)).isEmpty();
    }

    @Test
    void aMailboxThatRefusesTheLoginIsNamedAndTurningProbesOffEndsTheTrouble() {
        configure("wrong", "true");
        pass(Duration.ofMinutes(16));
        assertThat(trouble()).contains("could not be looked for", "refused the login");
        configure("wrong", "false");
        schedule.step();
        assertThat(kafka.all(ProbeResult.TYPE)).isEmpty();
    }

    private void configure(String password, String probe) {
        config = Configs.of(
                """
                public-url: %s
                probe: %s
                mail:
                  from: Forms <forms@example.test>
                  host: 127.0.0.1
                  bounces: {host: 127.0.0.1, port: %d, security: none, username: forms, password: %s}
                """.formatted(ingest.address(""), probe, server.getImap().getPort(), password));
    }

    private ProbeSchedule newLeader() {
        KafkaClients clients = kafka.newClients();
        clients.tables().of(ProbeResult.TYPE).current();
        return new ProbeSchedule(
                () -> config, null, clients.tables(), new RecordWriter(clients, Patience.WORKER), imap, time);
    }

    private void pass(Duration span) {
        schedule.step();
        for (int half = 0; half < 2; half++) {
            time.advance(span.dividedBy(2));
            schedule.step();
        }
    }

    private ProbeTicket ticket() {
        return kafka.all(ProbeTicket.TYPE).get(0);
    }

    private ProbeResult result() {
        return kafka.all(ProbeResult.TYPE).get(0);
    }

    private String trouble() {
        return result().trouble().orElseThrow().text();
    }

    private static void deliver(MailFolder folder, String subject) throws Exception {
        folder.store(mail(RESULTS + "X-Formferry-Id: 1\r\nSubject: " + subject + "\r\n"));
    }

    private static MimeMessage mail(String headers) throws MessagingException {
        return new MimeMessage(
                null, new ByteArrayInputStream((headers + "From: forms@example.test\r\n\r\nText\r\n").getBytes(UTF_8)));
    }
}
