package dev.formferry.worker.mail.drivers;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.worker.mail.drivers.SmtpConnection.Mail;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** One thread's connection to the relay: opened when needed, kept open, and replaced without fuss when it has worn out. */
final class SmtpDriver implements MailDriver {
    /** Shorter than relays' and routers' patience with a quiet connection. */
    private static final Duration IDLE_LIMIT = Duration.ofSeconds(45);

    private static final Pattern CONNECTION_LIMIT =
            Pattern.compile("(?i)too many (messages|mails)(?! (per|an?) )|(per|this|one|single) (connection|session)");

    private final RelayAccess relay;
    private @Nullable SmtpConnection connection;
    private final Stopwatch unused;
    private boolean lastWasAccepted;
    private TrialCost cost = TrialCost.NONE;

    SmtpDriver(RelayAccess relay) {
        this.relay = relay;
        this.unused = relay.time.stopwatch();
    }

    @Override
    public List<Parcel> batchesOf(Parcel parcel) {
        return Batches.of(parcel);
    }

    @Override
    public RelayResponse send(Parcel parcel, MailSettings settings) {
        Mail mail = new Mail(parcel, parcel.mime(headersFor(parcel, settings)));
        if (connection != null && !connection.settings().equals(relay.settings())) {
            close();
        }
        if (connection != null) {
            // If the last mail was refused too, the connection is not the cause, and a new one would only cost a login.
            boolean wasWorking = lastWasAccepted;
            RelayResponse response = sendOn(connection, mail, true);
            if (!isWornOut(response)
                    || (response instanceof RelayResponse.Failed && connection != null && !wasWorking)) {
                return response;
            }
            close();
        }
        return sendOnANewConnection(mail, true);
    }

    static Map<String, String> headersFor(Parcel parcel, MailSettings settings) {
        String host = String.valueOf(settings.host()).toLowerCase(Locale.ROOT);
        Map<String, String> headers =
                new HashMap<>(settings.eventsSecret() == null ? Map.of() : metadata(parcel, host));
        Optional.ofNullable(settings.configurationSet())
                .filter(name -> host.contains("amazonaws"))
                .ifPresent(name -> headers.put("X-SES-CONFIGURATION-SET", Text.oneLine(name)));
        return headers;
    }

    /** A provider's events name our mail only if that provider's own header did. */
    private static Map<String, String> metadata(Parcel parcel, String host) {
        String json = JsonMapper.shared().writeValueAsString(parcel.metadata());
        String token = parcel.reference().token();
        return Stream.of(
                        List.of("mailgun", "X-Mailgun-Variables", json),
                        List.of("mandrill", "X-MC-Metadata", json),
                        List.of("sparkpost", "X-MSYS-API", "{\"metadata\":" + json + "}"),
                        List.of("postmark", "X-PM-Metadata-" + MailReference.TAG, token),
                        List.of("amazonaws", "X-SES-MESSAGE-TAGS", MailReference.TAG + "=" + token))
                .filter(provider -> host.contains(provider.get(0)))
                .collect(toMap(provider -> provider.get(1), provider -> provider.get(2)));
    }

    private RelayResponse sendOnANewConnection(Mail mail, boolean mayPipeline) {
        Optional<RelayResponse> unreachable = open();
        if (unreachable.isPresent()) {
            return unreachable.get();
        }
        boolean pipelined = mayPipeline && requireNonNull(connection).canPipeline();
        RelayResponse response = sendOn(requireNonNull(connection), mail, pipelined);
        if (!(response instanceof RelayResponse.Broken broken)) {
            return response;
        }
        if (broken.stage() != Reply.Stage.SENDER) {
            // If no new connection can be had either, the mail is not the cause.
            unreachable = open();
            close();
            return unreachable.orElse(response);
        }
        // A relay may hold its replies back until the envelope is complete, so only single commands show at which stage
        // the connection broke.
        return pipelined ? sendOnANewConnection(mail, false) : new RelayResponse.Unreachable(broken.reason());
    }

    /** Whether a kept-open connection had merely run out, so that a new one should be tried at once. */
    private static boolean isWornOut(RelayResponse response) {
        if (response instanceof RelayResponse.Broken broken) {
            // After the whole message, silence may be a slow relay that goes on to deliver it.
            return !(broken.timedOut() && broken.stage() == Reply.Stage.MESSAGE);
        }
        return response instanceof RelayResponse.Failed failed
                && failed.replies().stream()
                        .anyMatch(reply -> reply.stage() == Reply.Stage.SENDER
                                || reply.code() == 421
                                || CONNECTION_LIMIT.matcher(reply.text()).find());
    }

    @Override
    public TrialCost takeCost() {
        TrialCost taken = cost;
        cost = TrialCost.NONE;
        return taken;
    }

    private RelayResponse sendOn(SmtpConnection open, Mail mail, boolean mayPipeline) {
        long attachedBytes = mail.parcel().attachedBytes();
        if (open.isTooSmallFor(attachedBytes)) {
            return new RelayResponse.Failed(List.of(new Reply(
                    Reply.Stage.MESSAGE, 552, "552 5.3.4 larger than the SIZE that the relay announced", null)));
        }
        boolean usable = false;
        try {
            RelayResponse response = open.send(mail, mayPipeline);
            lastWasAccepted = response instanceof RelayResponse.Accepted;
            cost = open.sentBody() ? cost.plus(attachedBytes) : cost;
            usable = response instanceof RelayResponse.Accepted
                    || (response instanceof RelayResponse.Failed && open.reset());
            return response;
        } finally {
            unused.restart();
            if (!usable) {
                end(SmtpConnection::drop);
            }
        }
    }

    private Optional<RelayResponse> open() {
        MailSettings settings = relay.settings();
        if (settings.password() == null && settings.oauth() == null) {
            return connect(settings);
        }
        try {
            // The wait is limited. If the relay hangs, each thread would otherwise wait out all earlier time-outs.
            if (!relay.logins.turn.tryLock(settings.timeout().toMillis(), TimeUnit.MILLISECONDS)) {
                return Optional.of(new RelayResponse.Unreachable(Diagnosis.silence(settings)));
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            return Optional.of(new RelayResponse.Unreachable("the worker is stopping"));
        }
        try {
            Optional<RelayResponse> failure = relay.logins
                    .refusal()
                    .<RelayResponse>map(RelayResponse.Unreachable::new)
                    .or(() -> connect(settings));
            if (failure.isEmpty()) {
                relay.logins.accepted();
                cost = cost.plus(0);
            }
            return failure;
        } finally {
            relay.logins.turn.unlock();
        }
    }

    private Optional<RelayResponse> connect(MailSettings settings) {
        try {
            String secret = relay.logins.secret(settings.oauth(), settings.password(), settings.timeout());
            connection = SmtpConnection.open(settings, secret);
            unused.restart();
            relay.openConnections.incrementAndGet();
            return Optional.empty();
        } catch (Problem noLogin) {
            return Optional.of(new RelayResponse.Unreachable(String.valueOf(noLogin.getMessage())));
        } catch (MessagingException | IOException failure) {
            String reason = Diagnosis.of(failure, settings);
            if (failure instanceof AuthenticationFailedException) {
                relay.logins.refused(reason, settings.oauth() != null);
            }
            return Optional.of(new RelayResponse.Unreachable(reason));
        }
    }

    @Override
    public void idle() {
        if (unused.hasRun(IDLE_LIMIT)) {
            close();
        }
    }

    @Override
    public void close() {
        end(SmtpConnection::quit);
    }

    private void end(Consumer<SmtpConnection> ending) {
        if (connection != null) {
            ending.accept(connection);
            connection = null;
            relay.openConnections.decrementAndGet();
        }
    }
}
