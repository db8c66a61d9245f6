package dev.formferry.console.index;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** Finds submissions in an index that first catches up with Kafka. */
@Component
public final class Lookups {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int TRIES = 3;

    private final Submissions submissions;
    private final Indexer indexer;
    private final TimeSource clock;

    Lookups(Submissions submissions, Indexer indexer, TimeSource clock) {
        this.submissions = submissions;
        this.indexer = indexer;
        this.clock = clock;
    }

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
    public boolean awaitCurrent() {
        Stopwatch waited = clock.stopwatch();
        for (int tries = 0; tries < TRIES && !waited.hasRun(PATIENCE); tries++) {
            if (indexer.awaitCurrent(PATIENCE.minus(waited.elapsed()))) {
                return true;
            }
        }
        return false;
    }
}
