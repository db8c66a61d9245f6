package dev.formferry.model.config;

import dev.formferry.model.records.Channel;
import jakarta.validation.Valid;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

public record Config(
        @Nullable WebAddress publicUrl,
        List<Network> trustedProxies,
        @Valid MailSettings mail,
        @Valid RetrySettings retry,
        @Valid KafkaSettings kafka,
        FileSettings files,
        Map<String, @Valid FormSettings> forms) {

    public Optional<FormSettings> form(String name) {
        return Optional.ofNullable(forms.get(name));
    }

    /** The public address for those who have no request to learn it from. */
    public String publicBase() {
        return publicUrl == null ? "http://localhost:8080" : publicUrl.plus("");
    }

    public boolean uses(Channel channel) {
        return channel == Channel.MAIL
                || forms.values().stream().anyMatch(form -> !form.webhooks().isEmpty());
    }
}
