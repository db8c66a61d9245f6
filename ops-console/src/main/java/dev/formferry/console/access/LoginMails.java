package dev.formferry.console.access;

import static dev.formferry.storage.records.RecordTypes.NOTICE;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Notice;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Mails a person a link to log in. */
@Component
public final class LoginMails implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(LoginMails.class);
    private static final Duration LIFETIME = Duration.ofMinutes(15);
    private static final int PER_ADDRESS = 3;
    private static final int PER_CLIENT = 20;

    private final Forms forms;
    private final Clock clock;
    private final LoginLinks links;
    private final RecordWriter writer;
    private final Throttle byClient;
    private final Throttle byAddress;
    private final ThreadPoolExecutor sender =
            new ThreadPoolExecutor(0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>());

    LoginMails(Forms forms, Clock clock, LoginLinks links, RecordWriter writer) {
        this.forms = forms;
        this.clock = clock;
        this.links = links;
        this.writer = writer;
        this.byClient = new Throttle(PER_CLIENT, LIFETIME, TimeSource.of(clock));
        this.byAddress = new Throttle(PER_ADDRESS, LIFETIME, TimeSource.of(clock));
    }

    public boolean areOffered() {
        return forms.get().console().url() != null;
    }

    /** Returns false if this client has asked too often. Neither the result nor the time taken reveals who may log in. */
    public boolean request(String typed, HttpServletRequest request) {
        if (!byClient.tryTake(BehindProxy.clientOf(request.getRemoteAddr()))) {
            return false;
        }
        Mailbox.typedAs(typed).map(Mailbox::canonical).ifPresent(address -> sender.execute(() -> send(address)));
        return true;
    }

    private void send(String address) {
        Config config = forms.get();
        if (!areOffered() || !Account.named(address, forms.inForce()).seesAnything() || !byAddress.tryTake(address)) {
            return;
        }
        // The link is never built from the request's Host header, which the client can choose.
        String link = config.console().link(links.to(address, LIFETIME)).orElseThrow();
        String text = "This link logs you in to your forms. It works once, within 15 minutes.\n\n" + link
                + "\n\nIf you did not ask for it, you need not do anything.";
        Notice mail = new Notice(
                List.of(address), "Log in to Formferry", text, clock.instant().plus(LIFETIME));
        try {
            writer.write(NOTICE.put(UUID.randomUUID().toString(), mail));
        } catch (Problem kafkaIsAway) {
            log.warn("A login link was not sent. {}", kafkaIsAway.getMessage());
        }
    }

    @Override
    public void close() {
        sender.shutdownNow();
    }
}
