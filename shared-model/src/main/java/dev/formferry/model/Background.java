package dev.formferry.model;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Work on a thread of its own, repeated until closed. */
public final class Background implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Background.class);

    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread;

    /** @param step does one round and answers how long to pause before the next */
    public Background(String name, Callable<Duration> step) {
        thread = new Thread(() -> repeat(name, step), name);
        thread.setDaemon(true);
    }

    public void start() {
        thread.start();
    }

    private void repeat(String name, Callable<Duration> step) {
        try {
            Duration pause = Duration.ZERO;
            while (!closed.await(pause.toMillis(), TimeUnit.MILLISECONDS)) {
                pause = runOnce(name, step);
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private Duration runOnce(String name, Callable<Duration> step) {
        try {
            return step.call();
        } catch (Exception unexpected) {
            if (closed.getCount() > 0) {
                log.error("{} failed; trying again in 5 s", name, unexpected);
            }
            return Duration.ofSeconds(5);
        }
    }

    /** Lets the current round finish. */
    @Override
    public void close() {
        closed.countDown();
        try {
            thread.join();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    /** For work that may be cut off anywhere. */
    public void abort() {
        closed.countDown();
        thread.interrupt();
        close();
    }
}
