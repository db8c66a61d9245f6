package dev.formferry.worker.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.Config;
import dev.formferry.model.text.Mailbox;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.sending.TestMail;
import jakarta.mail.AuthenticationFailedException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Against relays that break the protocol's manners, which a well-made server cannot be told to do. */
class SmtpClientTest {
    private static final String RESET = "(reset)";

    @AutoClose
    private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

    private final List<String> heard = new CopyOnWriteArrayList<>();

    SmtpClientTest() throws IOException {}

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

    private Config config(String login) {
        return Fixtures.config("mail: {from: a@example.test, host: 127.0.0.1, security: none, port: "
                + server.getLocalPort() + login + "}");
    }

    private void send(String login, String... replies) {
        new Thread(() -> play(replies)).start();
        TestMail.send(config(login), config(login).mail(), new Mailbox(null, "b@example.test"), Clock.systemUTC());
    }

    private void play(String... replies) {
        try (Socket client = server.accept()) {
            BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
            for (String reply : replies) {
                client.getOutputStream().write((reply.replace(RESET, "") + "\r\n").getBytes(UTF_8));
                if (reply.endsWith(RESET)) {
                    client.setSoLinger(true, 0);
                    return;
                }
                heard.add(String.valueOf(in.readLine()));
            }
        } catch (IOException clientLeft) {
            heard.add(clientLeft.toString());
        }
    }
}
