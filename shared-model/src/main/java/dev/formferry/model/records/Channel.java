package dev.formferry.model.records;

import java.util.Locale;

/** A way of sending. Each has its own consumer group and retry topics, so an outage of one never delays another. */
public enum Channel {
    MAIL,
    WEBHOOK;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
