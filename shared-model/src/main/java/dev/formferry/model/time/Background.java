package dev.formferry.model.time;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Work on a thread of its own, repeated until closed. */
public final class Background implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Background.class);

    private final Semaphore wakeups = new Semaphore(0);
    private final Thread thread;
    private volatile boolean closed;

    /** @param step does one round and answers how long to pause before the next */
    public Background(String name, Callable<Duration> step) {
        thread = new Thread(() -> repeat(name, step), name);
        thread.setDaemon(true);
    }

    public void start() {
        thread.start();
    }

    /** Ends the pause before the next round. */
    public void wake() {
        wakeups.release();
    }

    private void repeat(String name, Callable<Duration> step) {
        try {
            while (!closed) {
                if (wakeups.tryAcquire(runOnce(name, step).toMillis(), TimeUnit.MILLISECONDS)) {
                    wakeups.drainPermits();
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private Duration runOnce(String name, Callable<Duration> step) {
        try {
            return step.call();
        } catch (Exception unexpected) {
            if (!closed) {
                log.error("The background task {} failed, and is tried again in 5 s.", name, unexpected);
            }
            return Duration.ofSeconds(5);
        }
    }

    /** Lets the current round finish. */
    @Override
    public void close() {
        closed = true;
        wake();
        try {
            thread.join();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    /** For work that may be cut off anywhere. */
    public void abort() {
        closed = true;
        thread.interrupt();
        close();
    }
}
