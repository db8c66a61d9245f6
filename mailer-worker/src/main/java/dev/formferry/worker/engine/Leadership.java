package dev.formferry.worker.engine;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Table;
import java.time.Duration;
import java.util.Map;
import org.springframework.stereotype.Component;

/** The worker that has the mail channel's first partition leads: it does the work that only one worker may do. */
@Component
public final class Leadership {
    private final Stopwatch sinceTaken;
    private volatile boolean held;
    private volatile boolean knownToFollow;

    Leadership(TimeSource time) {
        this.sinceTaken = time.stopwatch();
    }

    public boolean isHeld() {
        return held;
    }

    /** How long this worker has been leading, or zero if it does not lead. */
    public Duration heldFor() {
        return held ? sinceTaken.elapsed() : Duration.ZERO;
    }

    /** Whether the last assignment showed that another worker leads. False until Kafka has made a first assignment. */
    public boolean isKnownToFollow() {
        return knownToFollow;
    }

    void assigned(boolean first) {
        if (first && !held) {
            sinceTaken.restart();
        }
        held = first;
        knownToFollow = !first;
    }

    void lost() {
        held = false;
    }

    /**
     * Returns the table's entries if this worker leads, and else none. The table catches up first, since another worker may
     * have led until a moment ago and done some of the work.
     */
    public <V> Map<String, V> workIn(Table<V> table) {
        return held && table.size() > 0 && table.catchUp(Duration.ZERO) ? table.all() : Map.of();
    }
}
