package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.mail.TestMail;
import dev.formferry.worker.mail.rendering.Links;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import jakarta.mail.AuthenticationFailedException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against relays that break the protocol's manners, which a well-made server cannot be told to do. */
class SmtpDriverTest {
    private static final String RESET = "(reset)";
    private static final String SILENT = "";
    private static final String UNTIL_THE_DOT = "(until the dot)";
    private static final String PIPELINING = "250-hello\r\n250 PIPELINING";
    private static final String BODY = "354 go on" + UNTIL_THE_DOT;
    private static final String[] HANGS_UP_ON_A_PIPELINE = session(PIPELINING, SILENT, SILENT);

    @AutoClose
    private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

    private final List<String> heard = new CopyOnWriteArrayList<>();
    private List<String> recipients = List.of("b@example.test");

    SmtpDriverTest() throws IOException {}

    @Test
    void withALoginConfiguredAndNoneOfferedNothingIsSent() {
        assertThatThrownBy(() -> send(", username: forms, password: secret", "220 hello", "250 hello", "221 bye"))
                .hasMessageContaining("offers no login (AUTH), and one is configured");
        assertThat(heard).noneMatch(line -> line.startsWith("MAIL"));
    }

    @Test
    void aReplyThatIsFollowedByAResetIsKept() {
        assertThatThrownBy(() -> send("", "220 hello", "250 hello", "250 ok", "550 5.1.1 No such user" + RESET))
                .hasMessageContaining("refused the recipient (550 5.1.1 No such user)");
    }

    @Test
    void aQuotaIsNotExplainedAsAnUnverifiedDomain() {
        assertThatThrownBy(() -> send("", "220 hello", "250 hello", "550 Daily quota reached", "250 ok", "221 bye"))
                .hasMessageContaining("Look at its quota")
                .hasMessageNotContaining("verified");
    }

    @Test
    void aChallengeThatIsReallyARefusalIsDecoded() {
        String why = "{\"status\":\"400\",\"scope\":\"mail\"}";
        Exception refusal = new AuthenticationFailedException(
                "334 " + Base64.getEncoder().encodeToString(why.getBytes(UTF_8)) + "\n");

        assertThat(Diagnosis.of(refusal, config("").mail())).contains(why);
    }

    @Test
    void withPipeliningTheEnvelopeGoesBeforeAnyReply() {
        send(
                "",
                "220 hello",
                PIPELINING,
                SILENT,
                SILENT,
                "250 ok\r\n250 ok\r\n354 go on" + UNTIL_THE_DOT,
                "250 queued");

        assertThat(heard).containsSubsequence("MAIL FROM:<a@example.test>", "RCPT TO:<b@example.test>", "DATA", ".");
        assertThat(heard).filteredOn("DATA"::equals).hasSize(1);
    }

    @Test
    void theFirstRefusalInAPipelineCountsAndTheConnectionStaysInStep() {
        assertThatThrownBy(() -> send(
                        "",
                        "220 hello",
                        PIPELINING,
                        SILENT,
                        SILENT,
                        "550 5.7.1 Sender not verified\r\n503 need MAIL\r\n503 need RCPT",
                        "250 reset",
                        "221 bye"))
                .hasMessageContaining("refused the sender");

        await().untilAsserted(() -> assertThat(heard).containsSubsequence("DATA", "RSET", "QUIT"));
    }

    @Test
    void aRelayThatInvitesTheBodyOfARefusedMailGetsNone() {
        assertThatThrownBy(() -> send(
                        "", "220 hello", PIPELINING, SILENT, SILENT, "250 ok\r\n550 5.1.1 No such user\r\n354 go on"))
                .hasMessageContaining("refused the recipient");

        await().untilAsserted(() -> assertThat(heard).endsWith("DATA", "null"));
    }

    @Test
    void aPipelineThatBreaksWithoutAReplyIsTriedAgainCommandByCommand() {
        assertThat(respond(HANGS_UP_ON_A_PIPELINE, session(PIPELINING, "250 ok", "250 ok", BODY, "250 queued")))
                .isEqualTo(new RelayResponse.Accepted("250 queued", List.of("b@example.test"), List.of()));
    }

    @Test
    void aRelayThatHangsUpAtARecipientWithItsRepliesHeldBackIsNotDown() {
        assertThat(respond(HANGS_UP_ON_A_PIPELINE, session(PIPELINING, "250 ok"), session(PIPELINING)))
                .isInstanceOfSatisfying(
                        RelayResponse.Broken.class,
                        broken -> assertThat(broken.stage()).isEqualTo(Reply.Stage.RECIPIENT));
    }

    @Test
    void aRelayThatHangsUpAtTheSenderIsDownAfterOneMoreTry() {
        assertThat(respond(HANGS_UP_ON_A_PIPELINE, session(PIPELINING)))
                .isInstanceOfSatisfying(
                        RelayResponse.Unreachable.class,
                        down -> assertThat(down.reason()).contains("the connection broke"));
        assertThat(heard).filteredOn(line -> line.startsWith("MAIL")).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Illegal address", "Domain contains illegal character"})
    void aReplyAddressThatTheRelayRefusesDoesNotCostTheMail(String words) {
        assertThat(respond(session(
                        "250 hello",
                        "250 ok",
                        "250 ok",
                        BODY,
                        "554 Transaction failed: " + words,
                        "250 reset",
                        "250 ok",
                        "250 ok",
                        BODY,
                        "250 queued")))
                .isInstanceOf(RelayResponse.Accepted.class);

        assertThat(heard)
                .filteredOn(line -> line.matches("DATA|Reply-To:.*"))
                .containsExactly("DATA", "Reply-To: visitor@xn--bcher-kva.example", "DATA");
    }

    @Test
    void aRecipientsIllegalAddressIsNoReasonToTryAgain() {
        assertThat(respond(session("250 hello", "250 ok", "501 Illegal address", "250 reset", "221 bye")))
                .isInstanceOf(RelayResponse.Failed.class);
        assertThat(heard).filteredOn(line -> line.startsWith("MAIL")).hasSize(1);
    }

    @Test
    void moreThanFiftyRecipientsTakeTwoTransactions() {
        recipients = IntStream.range(0, 51).mapToObj(i -> i + "@example.test").toList();
        List<String> replies = new ArrayList<>(List.of("250 hello"));
        for (int size : List.of(50, 1)) {
            replies.addAll(Collections.nCopies(1 + size, "250 ok"));
            replies.addAll(List.of(BODY, "250 queued"));
        }

        assertThat(respond(session(replies.toArray(String[]::new))))
                .isEqualTo(new RelayResponse.Accepted("250 queued", recipients, List.of()));
        assertThat(heard).containsSubsequence("RCPT TO:<49@example.test>", ".", "RCPT TO:<50@example.test>", ".");
    }

    private static String[] session(String... replies) {
        return Stream.concat(Stream.of("220 hello"), Stream.of(replies)).toArray(String[]::new);
    }

    /** Each session is one connection's replies. */
    private RelayResponse respond(String[]... sessions) {
        new Thread(() -> Stream.of(sessions).forEach(this::play)).start();
        Config config = config("");
        RenderedMail mail = RenderedMail.render(
                        Destination.OWNER,
                        Fixtures.submission(Fixtures.ID, List.of(), List.of()),
                        config.forms().get("contact"),
                        config.mail(),
                        Links.NONE)
                .orElseThrow();
        try (Drivers drivers = new Drivers(new RelayAccess(config::mail, TimeSource.SYSTEM))) {
            return drivers.send(Parcel.of(mail, new MimeEncoder(FileStore.of(config.files()))));
        }
    }

    private Config config(String login) {
        return Configs.of("mail: {from: a@example.test, host: 127.0.0.1, security: none, port: " + server.getLocalPort()
                + login + "}\nforms: {contact: {to: " + recipients + "}}");
    }

    private void send(String login, String... replies) {
        new Thread(() -> play(replies)).start();
        MailSettings mail = config(login).mail();
        TestMail.send(
                config(login),
                mail,
                TestMail.senders(config(login), Config.MAIN_RELAY, mail).get(0),
                new Mailbox(null, "b@example.test"),
                Clock.systemUTC());
    }

    private void play(String... replies) {
        try (Socket client = server.accept()) {
            BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
            for (String reply : replies) {
                if (!reply.equals(SILENT)) {
                    client.getOutputStream()
                            .write((reply.replace(RESET, "").replace(UNTIL_THE_DOT, "") + "\r\n").getBytes(UTF_8));
                }
                if (reply.endsWith(RESET)) {
                    client.setSoLinger(true, 0);
                    return;
                }
                String line;
                do {
                    line = in.readLine();
                    heard.add(String.valueOf(line));
                } while (reply.endsWith(UNTIL_THE_DOT) && line != null && !line.equals("."));
            }
        } catch (IOException clientLeft) {
            heard.add(clientLeft.toString());
        }
    }
}
