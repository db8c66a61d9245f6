package dev.formferry.model.records;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a worker last said about its relay. It is written when that changes; the consumer group says who is alive.
 *
 * @param trouble why sending is paused, or null while it is not
 * @param relay as in a {@link Trouble}
 */
public record WorkerReport(
        String worker,
        Instant since,
        @Nullable String trouble,
        @Nullable String relay) {

    public WorkerReport(String worker, Instant since, @Nullable String trouble) {
        this(worker, since, trouble, null);
    }
}
