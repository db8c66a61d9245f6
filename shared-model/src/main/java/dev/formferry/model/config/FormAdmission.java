package dev.formferry.model.config;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who may post to a form, and when. */
public record FormAdmission(
        @Default("none") Auth auth,
        List<Origin> origins,
        @Default("true") boolean enabled,
        @Nullable Instant closes,
        List<WebAddress> pages) {

    public enum Auth {
        NONE,
        TOKEN
    }

    public boolean needsToken() {
        return auth == Auth.TOKEN;
    }

    public boolean isOpen(Instant now) {
        return enabled && (closes == null || now.isBefore(closes));
    }
}
