package dev.formferry.model.config.reading;

import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Signatures;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The settings of one relay that depend on each other. */
final class MailConsistency {
    private MailConsistency() {}

    static void check(MailSettings mail, Mistakes mistakes) {
        checkRelay(mail, mistakes);
        MailSettings fallback = mail.fallback();
        if (fallback != null) {
            checkRelay(fallback, mistakes);
            if (fallback.fallback() != null || fallback.bounces() != null) {
                mistakes.add(fallback.key(), "cannot have a fallback or bounces setting of its own");
            }
        }
        BounceSettings bounces = mail.bounces();
        if (bounces != null) {
            if (bounces.password() == null && bounces.oauth() == null) {
                mistakes.warn(bounces.key(), "there is no password or oauth, so the mailbox cannot be read");
            }
            checkHost(bounces.key(), bounces.host(), mistakes);
            checkLogin(bounces.key(), bounces.password(), bounces.oauth(), bounces.effectiveSecurity(), mistakes);
            checkAuthorities(bounces.key(), bounces.caFile(), mistakes);
        }
    }

    private static void checkRelay(MailSettings mail, Mistakes mistakes) {
        String key = mail.key();
        if (mail.driver() == MailSettings.Driver.SMTP) {
            checkSmtp(key, mail, mistakes);
        } else if (mail.driver().isProvider()) {
            checkProvider(key, mail, mistakes);
        }
        if (mail.driver() != MailSettings.Driver.INBOX && mail.from() == null) {
            mistakes.add(key + ".from", "is required to send mail");
        }
    }

    private static void checkSmtp(String key, MailSettings mail, Mistakes mistakes) {
        String host = mail.host();
        if (host == null) {
            mistakes.add(
                    key + ".host", "is required to send mail. To only write files, set " + key + ".driver to inbox");
        } else {
            checkHost(key, host, mistakes);
        }
        boolean hasSecret = mail.password() != null || mail.oauth() != null;
        if (hasSecret && mail.username() == null) {
            mistakes.add(key + ".username", "is required to log in");
        }
        if (!hasSecret && mail.username() != null) {
            mistakes.warn(key + ".username", "there is no password or oauth, so no login is tried");
        }
        checkLogin(key, mail.password(), mail.oauth(), mail.effectiveSecurity(), mistakes);
        checkAuthorities(key, mail.caFile(), mistakes);
    }

    private static void checkProvider(String key, MailSettings mail, Mistakes mistakes) {
        Secret apiKey = mail.apiKey();
        if (mail.driver() == MailSettings.Driver.SES) {
            if (apiKey != null || (mail.accessKey() == null) != (mail.secretKey() == null)) {
                mistakes.add(key, "ses takes no api-key. Set both access-key and secret-key, or neither");
            }
        } else if (apiKey == null) {
            // This is only a warning, since a role that sends nothing may run without the mail secrets.
            mistakes.warn(key + ".api-key", "is not set, so " + mail.driver().label() + " will take no mail");
        } else if (!apiKey.value().strip().matches("\\p{Graph}+")) {
            mistakes.add(key + ".api-key", "contains a space or another character that an API key cannot have");
        }
        WebAddress url = mail.apiUrl();
        Consistency.checkCallable(key + ".api-url", url, mistakes);
        if (url != null && url.canBeCalled() && !url.isPrivateOnItsWay()) {
            mistakes.warn(key + ".api-url", "the API key travels unencrypted, because this address is not https");
        }
        Secret events = mail.eventsSecret();
        if (events != null && mail.driver() == MailSettings.Driver.RESEND && !Signatures.isKey(events.value())) {
            mistakes.add(
                    key + ".events-secret", "must be the signing secret that Resend shows, which starts with whsec_");
        }
    }

    private static void checkHost(String key, String host, Mistakes mistakes) {
        if (host.contains("/") || host.matches("[^:]+:\\d+")) {
            mistakes.add(
                    key + ".host",
                    "takes a host name alone, such as smtp.example.com. The port goes in " + key + ".port");
        }
    }

    private static void checkLogin(
            String key,
            @Nullable Secret password,
            MailSettings.@Nullable OAuth oauth,
            MailSettings.Security security,
            Mistakes mistakes) {
        if (password != null && oauth != null) {
            mistakes.add(key + ".oauth", "cannot be used together with a password");
        }
        if ((password != null || oauth != null) && security == MailSettings.Security.NONE) {
            mistakes.warn(key + ".security", "the login travels unencrypted. Use starttls or tls to protect it");
        }
        Consistency.checkCallable(key + ".oauth.token-url", oauth == null ? null : oauth.tokenUrl(), mistakes);
    }

    private static void checkAuthorities(String key, @Nullable Path caFile, Mistakes mistakes) {
        if (caFile != null && !Files.isReadable(caFile)) {
            mistakes.add(key + ".ca-file", "cannot read " + caFile);
        }
    }
}
