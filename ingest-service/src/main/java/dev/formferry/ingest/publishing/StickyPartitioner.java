package dev.formferry.ingest.publishing;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Fills one partition for a moment and then moves to the next. A broker syncs each partition by itself, so posts that
 * arrive together should land together; over a few seconds they are still spread evenly.
 */
final class StickyPartitioner {
    private static final int POSTS = 256;
    private static final Duration TURN = Duration.ofMillis(100);

    private final Stopwatch turnTime;

    private long turn = ThreadLocalRandom.current().nextInt(1000);

    private int posts;

    StickyPartitioner(TimeSource time) {
        turnTime = time.stopwatch();
    }

    synchronized int next(int partitions) {

        if (++posts > POSTS || turnTime.hasRun(TURN)) {
            turn++;
            turnTime.restart();
            posts = 1;
        }
        return (int) (turn % partitions);
    }
}
