package dev.formferry.model.config;

import jakarta.validation.constraints.Size;
import java.time.Duration;
import java.util.List;

public record RetrySettings(
        @Default({"30s", "5m", "30m", "2h", "6h"}) @Size(min = 1, max = 20, message = "must list 1 to 20 delays")
        List<Duration> delays,

        @Default("5d") Duration giveUpAfter) {

    /** Tier 0 has no delay. A tier past the list, left by an earlier configuration, has the list's last delay. */
    public Duration delay(int tier) {
        return tier == 0 ? Duration.ZERO : delays.get(Math.min(tier, delays.size()) - 1);
    }
}
