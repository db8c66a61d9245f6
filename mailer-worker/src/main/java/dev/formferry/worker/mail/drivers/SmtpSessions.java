package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.worker.logins.Authorities;
import jakarta.mail.Session;
import java.io.IOException;
import java.util.Properties;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Sets up the session for one connection. The library's defaults wait for ever and fall back to plain text. */
final class SmtpSessions {
    /** Shared, since the library would start a thread for each connection to time its writes. */
    private static final ScheduledThreadPoolExecutor WRITE_TIMER = writeTimer();

    private SmtpSessions() {}

    @SuppressWarnings("FutureReturnValueIgnored")
    private static ScheduledThreadPoolExecutor writeTimer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(work, "smtp-write-timer");
            thread.setDaemon(true);
            return thread;
        });
        timer.setRemoveOnCancelPolicy(true);

        // An empty task that is due before any time-out, so that a write need not wake the timer's thread.
        timer.scheduleWithFixedDelay(() -> {}, 10, 10, TimeUnit.SECONDS);
        return timer;
    }

    static Session of(MailSettings mail, Sockets sockets) throws IOException {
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
        MailSettings.Security security = mail.effectiveSecurity();
        String startTls = String.valueOf(security == MailSettings.Security.STARTTLS);
        properties.put("mail.smtp.starttls.enable", startTls);
        properties.put("mail.smtp.starttls.required", startTls);
        properties.put("mail.smtp.ssl.enable", String.valueOf(security == MailSettings.Security.TLS));
        if (security != MailSettings.Security.NONE) {
            properties.put("mail.smtp.ssl.socketFactory", sockets.new LayeredTls(Authorities.trusting(mail.caFile())));
        }
        return Session.getInstance(properties);
    }
}
