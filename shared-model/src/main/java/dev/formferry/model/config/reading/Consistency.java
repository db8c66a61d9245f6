package dev.formferry.model.config.reading;

import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.MailSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The settings that depend on each other. */
final class Consistency {
    private static final Pattern FORM_NAME = Pattern.compile("[A-Za-z0-9][\\w.-]{0,99}");

    private Consistency() {}

    static void check(Config config, Mistakes mistakes) {
        if (config.mail().driver() == MailSettings.Driver.SMTP) {
            checkRelay(config.mail(), mistakes);
        }
        FileSettings.S3 s3 = config.files().s3();
        if (s3 != null && (s3.accessKey() == null) != (s3.secretKey() == null)) {
            mistakes.add("files.s3", "needs both access-key and secret-key, or neither");
        }
        config.forms().forEach((name, form) -> checkForm(name, form, mistakes));
    }

    private static void checkRelay(MailSettings mail, Mistakes mistakes) {
        String host = mail.host();
        if (host == null) {
            mistakes.add("mail.host", "is required to send mail. To only write files, set mail.driver to inbox");
        } else if (host.contains("/") || host.matches("[^:]+:\\d+")) {
            mistakes.add("mail.host", "takes a host name alone, such as smtp.example.com. The port goes in mail.port");
        }
        if (mail.from() == null) {
            mistakes.add("mail.from", "is required to send mail");
        }
        boolean hasSecret = mail.password() != null || mail.oauth() != null;
        if (hasSecret && mail.username() == null) {
            mistakes.add("mail.username", "is required to log in");
        }
        if (!hasSecret && mail.username() != null) {
            mistakes.warn("mail.username", "there is no password or oauth, so no login is tried");
        }
        if (mail.password() != null && mail.oauth() != null) {
            mistakes.add("mail.oauth", "cannot be used together with a password");
        }
        if (hasSecret && mail.effectiveSecurity() == MailSettings.Security.NONE) {
            mistakes.warn("mail.security", "the login travels unencrypted");
        }
        Path caFile = mail.caFile();
        if (caFile != null && !Files.isReadable(caFile)) {
            mistakes.add("mail.ca-file", "cannot read " + caFile);
        }
    }

    private static void checkForm(String name, FormSettings form, Mistakes mistakes) {
        String key = "forms." + name;
        if (!FORM_NAME.matcher(name).matches()) {
            mistakes.add(
                    key,
                    "a form's name is part of its address, so use only letters, digits, dots, dashes and underscores");
        }
        if (form.to().isEmpty()) {
            mistakes.add(key + ".to", "is required");
        }
        if (form.hosted() && form.auth() == FormSettings.Auth.TOKEN) {
            mistakes.add(key + ".hosted", "a browser cannot send a token, so a hosted form needs auth: none");
        }
        CaptchaSettings captcha = form.captcha();
        if (captcha != null && form.hosted()) {
            boolean altcha = captcha.provider() == CaptchaSettings.Provider.ALTCHA;
            if (altcha ? captcha.scriptUrl() == null : captcha.siteKey() == null) {
                mistakes.add(
                        key + ".captcha." + (altcha ? "script-url" : "site-key"),
                        "is required to show the widget on a hosted form");
            }
        }
        form.honeypot().stream()
                .filter(form.fields()::containsKey)
                .forEach(field -> mistakes.add(
                        key + ".honeypot",
                        "\"" + field + "\" is also a real field, so every post that fills it would be spam"));
    }
}
