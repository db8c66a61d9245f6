package dev.formferry.model.records;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is wrong, in words for an operator.
 *
 * @param relay the name of the relay that it concerns, unless that is the relay under {@code mail}
 */
public record Trouble(
        Kind kind,
        String text,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String relay) {

    public Trouble(Kind kind, String text) {
        this(kind, text, null);
    }

    /** In the order in which they are told. */
    public enum Kind {
        RESTORING(true),
        NO_WORKER(true),
        RELAY_PAUSED(true),
        SENDER_HELD(true),
        MAIL_REFUSED(true),
        STALLED(true),
        DISK_FULL(true),
        STORE_DOWN(true),
        POSTS_REFUSED(true),
        TOPICS_LOSE_RECORDS(true),
        CAPTCHA_BROKEN(true),
        INBOX_DRIVER(true),
        PROBE_FAILED(true),
        FORM_FAILING(true),
        RECORDS_LOST(false),
        SITE_MISMATCH(false),
        ON_FALLBACK(false),
        SLOWED(false),
        BEHIND(false),
        AUTO_REPLIES_HELD(false),
        AUTO_REPLIES_CAPPED(false),
        ENDPOINT_PAUSED(false),
        CAPTCHA_DOUBTS(false),
        AKISMET_REFUSED(false),
        BOUNCES_UNREAD(false),
        AUDIT_STUCK(false),
        ERASURE_STUCK(false),
        CONFIG_BROKEN(false),
        CONFIG_DIFFERS(false),
        BACKUP_FAILED(false),
        DEAD_LETTERS(false);

        private final boolean stopsMail;

        Kind(boolean stopsMail) {
            this.stopsMail = stopsMail;
        }

        /** Whether some owner is not getting what visitors send, or stands to lose it. */
        public boolean stopsMail() {
            return stopsMail;
        }

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
