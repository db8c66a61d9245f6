package dev.formferry.model.config;

import dev.formferry.model.language.Language;
import dev.formferry.model.records.Channel;
import dev.formferry.model.text.Mailbox;
import jakarta.validation.Valid;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

public record Config(
        @Default("UTC") ZoneId timeZone,
        @Default("en") Language language,
        @Nullable WebAddress publicUrl,
        List<Network> trustedProxies,
        @Valid MailSettings mail,
        @Valid RetrySettings retry,
        @Valid AlertSettings alerts,
        ConsoleSettings console,
        @Valid KafkaSettings kafka,
        FileSettings files,
        Map<String, FormSettings> forms,
        BackupSettings backup,
        @Nullable ProbeSettings probe,
        @Nullable String clientIpHeader) {

    /** The form's time zone, or the top-level time zone if there is no such form. */
    public ZoneId timeZoneOf(@Nullable String form) {
        FormSettings settings = form == null ? null : forms.get(form);
        return settings == null ? timeZone : settings.timeZone();
    }

    public Config withForms(Map<String, FormSettings> others) {
        return new Config(
                timeZone,
                language,
                publicUrl,
                trustedProxies,
                mail,
                retry,
                alerts,
                console,
                kafka,
                files,
                others,
                backup,
                probe,
                clientIpHeader);
    }

    /** Unless the settings name somebody, alerts go to the one address that the operator has had to give. */
    public List<Mailbox> alertRecipients() {
        return alerts.nameNobody() ? Stream.ofNullable(mail.from()).toList() : alerts.to();
    }

    public boolean alertsSomebody() {
        return !alertRecipients().isEmpty() || !alerts.webhooks().isEmpty();
    }

    public boolean hasAlertsOrAHeartbeat() {
        return alertsSomebody() || alerts.heartbeatUrl() != null;
    }

    public Optional<FormSettings> form(String name) {
        return Optional.ofNullable(forms.get(name));
    }

    /** The public address, for callers that have no HTTP request to derive it from. */
    public String publicBase() {
        return publicUrl == null ? "http://localhost:8080" : publicUrl.plus("");
    }

    public boolean uses(Channel channel) {
        return channel == Channel.MAIL
                || forms.values().stream()
                        .anyMatch(form -> !form.mail().webhooks().isEmpty());
    }
}
