package dev.formferry.console.operations;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** Finds submissions in an index that first catches up with Kafka. */
@Component
public record Lookups(Submissions submissions, Indexer indexer, TimeSource clock) {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int TRIES = 3;

    /** For a reader who may have just posted. A console that is behind, or cut off from Kafka, shows what it has. */
    public void refresh() {
        indexer.awaitCurrent(Duration.ofSeconds(2));
    }

    public Indexed find(String id) {
        refresh();
        return submissions.find(id).orElseThrow(NotFound::new);
    }
    /**
     * For a part of a submission that is on the screen already: waits for the index only if the index lacks the
     * submission.
     */
    public Indexed findShown(String id) {
        return submissions.find(id).orElseGet(() -> find(id));
    }

    /** For a change, which must not act on what is out of date. */
    public void requireCurrent() {
        if (!awaitCurrent()) {
            throw new Problem(
                    "The console cannot catch up with Kafka right now, so nothing was changed. Try again in a moment.");
        }
    }

    /**
     * Tries several times, since a wait ends early if Kafka is slow to answer, or if the index starts to follow a new
     * topic.
     */
    boolean awaitCurrent() {
        Stopwatch waited = clock.stopwatch();
        for (int tries = 0; tries < TRIES && !waited.hasRun(PATIENCE); tries++) {
            if (indexer.awaitCurrent(PATIENCE.minus(waited.elapsed()))) {
                return true;
            }
        }
        return false;
    }
}
