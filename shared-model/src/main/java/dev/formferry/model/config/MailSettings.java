package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Mailbox;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * @param timeout for connecting and for each SMTP command
 * @param dataTimeout for the answer to a whole message. It is the longer time-out, since giving up risks a duplicate
 * @param caFile certificates to trust in place of the JDK's
 * @param command for the sendmail driver: the program, and any arguments of its own
 * @param after for a fallback: how long the main relay must have been failing before the fallback is used
 */
public record MailSettings(
        @OwnKey String key,
        @Default("smtp") Driver driver,
        @Inherited @Nullable Mailbox from,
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
        @Default("inbox") Path inbox,
        @Nullable Secret apiKey,
        @Nullable WebAddress apiUrl,
        @Nullable String domain,

        @Default({"${AWS_REGION:-}", "${AWS_DEFAULT_REGION:-}", "us-east-1"})
        String region,

        @Nullable String accessKey,
        @Nullable Secret secretKey,
        @Nullable String configurationSet,
        @Default("/usr/sbin/sendmail") List<String> command,
        @Nullable Secret eventsSecret,
        @Nullable @Valid MailSettings fallback,
        @Default("5m") Duration after,
        @Nullable @Valid BounceSettings bounces) {
    private static final Mailbox INBOX_SENDER = new Mailbox("Formferry", "formferry@localhost");

    public enum Driver {
        SMTP,
        INBOX,
        SENDMAIL,
        MAILGUN,
        SES,
        MANDRILL,
        SPARKPOST,
        RESEND,
        POSTMARK;

        public boolean isProvider() {
            return this != SMTP && this != INBOX && this != SENDMAIL;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public enum Security {
        STARTTLS,
        TLS,
        NONE
    }

    /** XOAUTH2: by refresh token if there is one, else by client credentials. */
    public record OAuth(
            @OwnKey String key,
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

    /** The relay's name as messages show it. */
    public String relay() {
        return switch (driver) {
            case SMTP -> host + ":" + effectivePort();
            case SENDMAIL -> command.isEmpty() ? driver.label() : command.get(0);
            default -> driver.label();
        };
    }

    /** These settings, followed by those of the fallback if there is one. */
    public Stream<MailSettings> all() {
        return Stream.concat(Stream.of(this), Stream.ofNullable(fallback));
    }
}
