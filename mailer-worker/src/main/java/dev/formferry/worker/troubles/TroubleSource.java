package dev.formferry.worker.troubles;

import dev.formferry.model.records.Trouble;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of the worker that can be in trouble. Each bean of this type is asked once a second. */
public interface TroubleSource {
    List<Finding> troubles();

    /**
     * @param subject tells several troubles of one kind apart
     * @param since null if that is not known
     * @param relay as in a {@link Trouble}
     */
    record Finding(
            Trouble.Kind kind,
            String subject,
            @Nullable Instant since,
            String text,
            @Nullable String relay) {

        public Finding(Trouble.Kind kind, String subject, @Nullable Instant since, String text) {
            this(kind, subject, since, text, null);
        }
    }
}
