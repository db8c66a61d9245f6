package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Text;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The IMAP mailbox to which returned mail comes. */
public record BounceSettings(
        @OwnKey String key,
        String host,
        @Nullable @Min(1) @Max(65535) Integer port,
        MailSettings.@Nullable Security security,
        String username,
        @Nullable Secret password,
        MailSettings.@Nullable OAuth oauth,
        @Nullable Path caFile,
        @Default("INBOX") String folder,
        @Default("15s") Duration interval) {

    /** The same for all settings that log in to one mailbox, whichever of its folders they name. */
    public String account() {
        return username + "@" + Text.lowerCase(host) + ":" + effectivePort();
    }

    public MailSettings.Security effectiveSecurity() {
        return requireNonNullElse(
                security, Objects.equals(port, 143) ? MailSettings.Security.STARTTLS : MailSettings.Security.TLS);
    }

    public int effectivePort() {
        return requireNonNullElse(port, effectiveSecurity() == MailSettings.Security.TLS ? 993 : 143);
    }
}
