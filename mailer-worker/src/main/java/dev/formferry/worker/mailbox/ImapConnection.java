package dev.formferry.worker.mailbox;

import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.logins.Authorities;
import dev.formferry.worker.logins.LoginGuard;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.Properties;
import org.eclipse.angus.mail.imap.IMAPStore;
import org.jspecify.annotations.Nullable;

/** This worker's one connection to a mailbox. Its users share it, so that a refused login is tried seldom. */
public final class ImapConnection implements AutoCloseable {
    private final LoginGuard logins;
    private @Nullable BounceSettings known;
    private volatile @Nullable Store store;

    @FunctionalInterface
    public interface Work<T> {
        T in(Store store) throws MessagingException, IOException;
    }

    ImapConnection(TimeSource time) {
        this.logins = new LoginGuard(time);
    }

    /** @throws Problem if the mailbox cannot be used. Its message names the server and the cause */
    public synchronized <T> T use(BounceSettings settings, Work<T> work) {
        if (!settings.equals(known)) {
            known = settings;
            logins.allowOne();
            close();
        }
        logins.refusal().ifPresent(reason -> {
            throw new Problem(reason);
        });
        try {
            T result = work.in(connected(settings));
            logins.accepted();
            return result;
        } catch (MessagingException | IOException | Problem failure) {
            boolean refused = failure instanceof AuthenticationFailedException;
            String reason = settings.host() + ":" + settings.effectivePort()
                    + (refused ? " refused the login" : " cannot be read") + " ("
                    + Text.oneLine(Problem.reason(failure)) + "). Check " + settings.key() + ".";
            if (refused) {
                logins.refused(reason, settings.oauth() != null);
            }
            close();
            throw new Problem(reason, failure);
        }
    }

    private Store connected(BounceSettings settings) throws MessagingException, IOException {
        String secret = logins.secret(settings.oauth(), settings.password(), Duration.ofSeconds(20));
        if (secret == null) {
            throw new Problem("there is no password");
        }
        Store open = store;
        if (open instanceof IMAPStore imap) {
            // The store logs in again by itself when it lacks a connection, and its first token may have expired.
            imap.setPassword(secret);
        }
        if (open == null || !open.isConnected()) {
            close();
            open = Session.getInstance(propertiesOf(settings)).getStore("imap");
            open.connect(settings.host(), settings.effectivePort(), settings.username(), secret);
            store = open;
        }
        return open;
    }

    private static Properties propertiesOf(BounceSettings settings) throws IOException {
        Properties properties = new Properties();
        MailSettings.Security security = settings.effectiveSecurity();
        String startTls = String.valueOf(security == MailSettings.Security.STARTTLS);
        properties.put("mail.imap.connectiontimeout", "20000");
        properties.put("mail.imap.timeout", "60000");
        properties.put("mail.imap.peek", "true");
        properties.put("mail.imap.fetchsize", "65536");
        properties.put("mail.imap.ssl.checkserveridentity", "true");
        properties.put("mail.imap.ssl.enable", String.valueOf(security == MailSettings.Security.TLS));
        properties.put("mail.imap.starttls.enable", startTls);
        properties.put("mail.imap.starttls.required", startTls);
        properties.put("mail.imap.ssl.socketFactory", Authorities.trusting(settings.caFile()));
        properties.put("mail.imap.socketFactory.fallback", "false");
        if (settings.oauth() != null) {
            properties.put("mail.imap.auth.mechanisms", "XOAUTH2");
        }
        return properties;
    }

    /** The next use connects again. */
    @Override
    public void close() {
        Store open = store;
        store = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (MessagingException gone) {
            // The connection is gone already.
        }
    }
}
