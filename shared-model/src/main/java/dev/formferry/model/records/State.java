package dev.formferry.model.records;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Where a delivery stands. */
public enum State {
    QUEUED,
    RETRYING,
    SENT,
    DEAD,
    DISCARDED,
    ERASED;

    /** Nothing follows these. A dead delivery can still be replayed. */
    public boolean isFinal() {
        return this == SENT || this == DISCARDED || this == ERASED;
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
