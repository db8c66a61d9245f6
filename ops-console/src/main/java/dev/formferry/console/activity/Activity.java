package dev.formferry.console.activity;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One thing that somebody did in the console. It holds nothing that a visitor sent, and nothing that was searched for.
 *
 * @param clients those whose managers may read it. The other components name none of them if they are several
 * @param form null unless it concerns one form
 * @param what a sentence
 */
public record Activity(
        Instant at,
        String by,
        Action action,
        List<String> clients,
        @Nullable String form,
        String what) {
    /** The keys sort by time. */
    static final RecordType<Activity> TYPE = RecordKind.ACTIVITY.memo(Activity.class);

    public enum Action {
        LOGIN,
        EXPORT,
        ERASE,
        MARK,
        FORM,
        CLIENT,
        PERSON;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
