package dev.formferry.model.config;

import dev.formferry.model.text.Mailbox;
import jakarta.validation.Valid;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** @param after how long a trouble must last before an alert is sent */
public record AlertSettings(
        List<Mailbox> to,
        List<@Valid Webhook> webhooks,
        @Default("10m") Duration after,
        @Nullable WebAddress heartbeatUrl) {
    static final AlertSettings NONE = new AlertSettings(List.of(), List.of(), Duration.ofMinutes(10), null);

    public boolean tellSomebody() {
        return !to.isEmpty() || !webhooks.isEmpty();
    }

    public boolean areOn() {
        return tellSomebody() || heartbeatUrl != null;
    }
}
