package dev.formferry.worker.mail.drivers;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Text;
import dev.formferry.storage.files.DurableFiles;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.jspecify.annotations.Nullable;

/**
 * One open, logged-in connection. Angus Mail does the greeting, TLS and login. The transaction is spelled out here:
 * {@code JavaMailSender.send} connects anew for each mail, hides which step failed, and reports a partly accepted mail as
 * an exception.
 */
final class SmtpConnection extends SMTPTransport {
    /** For a reply that is already on its way. */
    private static final Duration LAST_WORDS = Duration.ofSeconds(1);

    private final MailSettings settings;
    private final Sockets sockets;
    /** Commands that have gone out ahead of their turn, and whose replies are still to be read. */
    private final Deque<String> pipelined = new ArrayDeque<>();

    private Reply.Stage stage = Reply.Stage.SENDER;
    private @Nullable Reply refusalOfData;

    /** A parcel, and the message that is sent for it. */
    record Mail(Parcel parcel, DurableFiles.Content content) {}

    private SmtpConnection(Session session, MailSettings settings, Sockets sockets) {
        super(session, null);
        this.settings = settings;
        this.sockets = sockets;
    }

    /** @param secret the password or access token, if there is a login */
    static SmtpConnection open(MailSettings settings, @Nullable String secret) throws MessagingException, IOException {
        Sockets sockets = new Sockets();
        SmtpConnection connection = new SmtpConnection(SmtpSessions.of(settings, sockets), settings, sockets);
        try {
            connection.connect(
                    settings.host(), settings.effectivePort(), secret == null ? null : settings.username(), secret);
            // The library would go on without one, to a relay that may take the mail and drop it.
            if (secret != null
                    && !connection.supportsExtension("AUTH")
                    && !connection.supportsExtension("AUTH=LOGIN")) {
                connection.quit();
                throw new Problem(Diagnosis.noLogin(settings));
            }
            return connection;
        } catch (MessagingException failure) {
            connection.drop();
            throw failure;
        }
    }

    MailSettings settings() {
        return settings;
    }

    boolean canPipeline() {
        return supportsExtension("PIPELINING");
    }

    synchronized RelayResponse send(Mail mail, boolean mayPipeline) {
        refusalOfData = null;
        try {
            return transact(mail, mayPipeline);
        } catch (MessagingException | IOException failure) {
            RelayResponse.Broken broken = broken(failure);
            return Optional.ofNullable(refusalOfData)
                    .or(() -> stage == Reply.Stage.MESSAGE && !broken.timedOut() ? lastWords() : Optional.empty())
                    .<RelayResponse>map(refusal -> new RelayResponse.Failed(List.of(refusal)))
                    .orElse(broken);
        }
    }

    /** The library follows a refused DATA with RSET, and forgets the refusal if the relay has hung up by then. */
    @Override
    protected int readServerResponse() throws MessagingException {
        int code = super.readServerResponse();
        if (stage == Reply.Stage.DATA && code >= 400 && refusalOfData == null) {
            refusalOfData = lastReply(null);
        }
        return code;
    }

    /** A relay that has seen enough of a mail may refuse it and hang up while the rest is still being written. */
    private Optional<Reply> lastWords() {
        sockets.waitUpTo(LAST_WORDS);
        try {
            return readServerResponse() >= 400 ? Optional.of(lastReply(null)) : Optional.empty();
        } catch (MessagingException none) {
            return Optional.empty();
        } finally {
            sockets.close();
        }
    }

    boolean sentBody() {
        return stage == Reply.Stage.MESSAGE;
    }

    private RelayResponse transact(Mail mail, boolean mayPipeline) throws MessagingException, IOException {
        stage = Reply.Stage.SENDER;
        if (mayPipeline && canPipeline()) {
            pipeline(mail);
        }
        if (ask(from(mail)) / 100 != 2) {
            return new RelayResponse.Failed(List.of(lastReply(null)));
        }
        stage = Reply.Stage.RECIPIENT;
        List<String> reached = new ArrayList<>();
        List<Reply> refusals = new ArrayList<>();
        for (String recipient : mail.parcel.recipients()) {
            int code;
            try {
                code = ask(to(recipient));
            } catch (MessagingException | IOException hungUp) {
                // The refusal before it says why. The made-up one keeps the other recipients from dying with it.
                if (reached.isEmpty() && !refusals.isEmpty()) {
                    refusals.add(new Reply(stage, 451, "451 not tried, because the relay hung up", recipient));
                    break;
                }
                throw hungUp;
            }
            if (code == 421) {
                return new RelayResponse.Failed(List.of(lastReply(recipient)));
            }
            if (code / 100 == 2) {
                reached.add(recipient);
            } else {
                refusals.add(lastReply(recipient));
            }
        }
        if (reached.isEmpty()) {
            return new RelayResponse.Failed(refusals);
        }
        stage = Reply.Stage.DATA;
        OutputStream body = data();
        stage = Reply.Stage.MESSAGE;
        // A multipart message ends with a line break, so the dot that follows stands alone.
        mail.content().writeTo(body);
        sockets.waitUpTo(settings.dataTimeout());
        boolean accepted = ask(".") / 100 == 2;
        Reply answer = lastReply(null);
        sockets.waitUpTo(settings.timeout());
        return accepted
                ? new RelayResponse.Accepted(answer.text(), reached, refusals)
                : new RelayResponse.Failed(List.of(answer));
    }

    /** The whole envelope takes one packet and one round trip. The replies are read in turn all the same. */
    private void pipeline(Mail mail) throws MessagingException {
        pipelined.add(from(mail));
        mail.parcel.recipients().forEach(recipient -> pipelined.add(to(recipient)));
        sockets.setCorked(true);
        try {
            for (String command : pipelined) {
                super.sendCommand(command);
            }
        } finally {
            sockets.setCorked(false);
        }
        pipelined.add("DATA");
        super.sendCommand("DATA");
        sockets.acknowledgeAtOnce();
    }

    @Override
    protected void sendCommand(String command) throws MessagingException {
        if (command.equals(pipelined.peek())) {
            pipelined.remove();
        } else {
            super.sendCommand(command);
        }
    }

    private static String from(Mail mail) {
        return "MAIL FROM:<" + mail.parcel.sender() + ">";
    }

    private static String to(String recipient) {
        return "RCPT TO:<" + recipient + ">";
    }

    /** Whether the relay has announced that it takes no mail with this much attached. */
    boolean isTooSmallFor(long attachedBytes) {
        if (attachedBytes == 0) {
            return false;
        }
        String size = String.valueOf(getExtensionParameter("SIZE")).strip();
        return size.matches("[1-9]\\d{0,17}") && attachedBytes / 3 * 4 > Long.parseLong(size);
    }

    /** Readies the connection for the next mail after a refusal, and returns whether that worked. */
    boolean reset() {
        try {
            while (getLastReturnCode() != 421 && !pipelined.isEmpty()) {
                ask(pipelined.element());
            }
            // A relay may invite the body of a mail that it has refused. Only hanging up sends none.
            return getLastReturnCode() != 421 && getLastReturnCode() != 354 && ask("RSET") == 250;
        } catch (MessagingException | IOException gone) {
            return false;
        }
    }

    private int ask(String command) throws MessagingException, IOException {
        int code = simpleCommand(command);
        if (code < 0) {
            throw new EOFException("the relay closed the connection");
        }
        return code;
    }

    private Reply lastReply(@Nullable String recipient) {
        return new Reply(stage, getLastReturnCode(), Text.oneLine(getLastServerResponse()), recipient);
    }

    private RelayResponse.Broken broken(Exception failure) {
        boolean timedOut =
                failure instanceof SocketTimeoutException || failure.getCause() instanceof SocketTimeoutException;
        String reason = timedOut
                ? "the relay fell silent in the middle of a mail"
                : "the connection broke in the middle of a mail: " + Problem.reason(failure);
        return new RelayResponse.Broken(stage, timedOut, reason);
    }

    /** Says goodbye without waiting for the answer. */
    void quit() {
        try {
            close();
        } catch (MessagingException gone) {
            drop();
        }
    }

    /** Cuts the connection. A message that was half written is never completed. */
    void drop() {
        sockets.close();
        try {
            close();
        } catch (MessagingException expected) {
            // The socket is closed; this call only frees what the library holds.
        }
    }
}
