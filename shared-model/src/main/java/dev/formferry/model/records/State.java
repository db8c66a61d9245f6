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

    /** Whether the delivery is finished. {@code DEAD} is not final, since a dead delivery can be replayed. */
    public boolean isFinal() {
        return this == SENT || this == DISCARDED || this == ERASED;
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
