package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Mailbox;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * @param timeout for connecting and for each SMTP command
 * @param dataTimeout for the answer to a whole message. Giving up here risks a repeat, so it is the longer one
 * @param caFile certificates to trust in place of the JDK's
 */
public record MailSettings(
        @Default("smtp") Driver driver,
        @Nullable Mailbox from,
        @Nullable String host,
        @Nullable @Min(1) @Max(65535) Integer port,
        @Nullable Security security,
        @Nullable String username,
        @Nullable Secret password,
        @Nullable OAuth oauth,
        @Nullable Path caFile,
        @Default("4") @Min(1) @Max(256) int connections,
        @Default("none") Rate maxRate,
        @Default("20s") Duration timeout,
        @Default("2m") Duration dataTimeout,
        @Default("inbox") Path inbox) {
    private static final Mailbox INBOX_SENDER = new Mailbox("Formferry", "formferry@localhost");

    public enum Driver {
        SMTP,
        INBOX
    }

    public enum Security {
        STARTTLS,
        TLS,
        NONE
    }

    /** XOAUTH2: by refresh token if there is one, else by client credentials. */
    public record OAuth(
            WebAddress tokenUrl,
            String clientId,
            @Nullable Secret clientSecret,
            @Nullable Secret refreshToken,
            @Nullable String scope) {}

    public Security effectiveSecurity() {
        return requireNonNullElse(security, Objects.equals(port, 465) ? Security.TLS : Security.STARTTLS);
    }

    public int effectivePort() {
        return port != null
                ? port
                : switch (effectiveSecurity()) {
                    case STARTTLS -> 587;
                    case TLS -> 465;
                    case NONE -> 25;
                };
    }

    /** Only the inbox driver may go without {@code from}. */
    public Mailbox sender() {
        return requireNonNullElse(from, INBOX_SENDER);
    }

    public String relay() {
        return host + ":" + effectivePort();
    }
}
