package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.worker.logins.Authorities;
import java.io.IOException;
import java.util.Properties;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.mail.javamail.JavaMailSenderImpl;

/** Sets up the sender for one connection. The library's defaults wait for ever and fall back to plain text. */
final class MailSenders {
    /** Shared, since the library would start a thread for each connection to time its writes. */
    private static final ScheduledThreadPoolExecutor WRITE_TIMER = writeTimer();

    private MailSenders() {}

    private static ScheduledThreadPoolExecutor writeTimer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(work, "smtp-write-timer");
            thread.setDaemon(true);
            return thread;
        });
        timer.setRemoveOnCancelPolicy(true);

        return timer;
    }

    /** @param secret the password or access token, if there is a login */
    static JavaMailSenderImpl of(MailSettings mail, @Nullable String secret, Sockets sockets) throws IOException {
        JavaMailSenderImpl sender = new JavaMailSenderImpl();
        sender.setHost(mail.host());
        sender.setPort(mail.effectivePort());
        sender.setUsername(secret == null ? null : mail.username());
        sender.setPassword(secret);
        sender.setJavaMailProperties(properties(mail, sockets));
        return sender;
    }

    private static Properties properties(MailSettings mail, Sockets sockets) throws IOException {
        Properties properties = new Properties();
        String timeout = String.valueOf(mail.timeout().toMillis());
        properties.put("mail.smtp.connectiontimeout", timeout);
        properties.put("mail.smtp.timeout", timeout);
        properties.put("mail.smtp.writetimeout", timeout);
        properties.put("mail.smtp.executor.writetimeout", WRITE_TIMER);
        properties.put("mail.smtp.quitwait", "false");
        properties.put("mail.smtp.socketFactory", sockets);
        properties.put("mail.smtp.socketFactory.fallback", "false");
        // Unset, the library asks DNS for this machine's name on every connection.
        properties.put("mail.smtp.localhost", mail.sender().domain());
        properties.put("mail.smtp.auth.mechanisms", mail.oauth() == null ? "PLAIN LOGIN DIGEST-MD5 NTLM" : "XOAUTH2");
        properties.put("mail.smtp.ssl.checkserveridentity", "true");
        switch (mail.effectiveSecurity()) {
            case STARTTLS -> {
                properties.put("mail.smtp.starttls.enable", "true");
                properties.put("mail.smtp.starttls.required", "true");
            }
            case TLS -> properties.put("mail.smtp.ssl.enable", "true");
            case NONE -> {
                return properties;
            }
        }

        properties.put("mail.smtp.ssl.socketFactory", new LayeredTls(Authorities.trusting(mail.caFile()), sockets));
        return properties;
    }
}
