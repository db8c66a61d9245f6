package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** The sending threads. There are as many as the jobs need, up to the channel's width, and none while it is idle. */
final class SenderPool implements AutoCloseable {
    private static final Duration WAIT_FOR_A_JOB = Duration.ofSeconds(3);
    /** Longer than a connection to the relay is kept open, so that no thread's end costs a login. */
    private static final Duration LONGEST_IDLE = Duration.ofSeconds(50);

    final Supplier<Sender> newSender;

    private final Channel channel;
    private final JobQueue queue;
    private final IntSupplier width;
    private final TimeSource time;
    private final Map<Integer, Thread> threads = new HashMap<>();
    private volatile boolean closed;

    SenderPool(Channel channel, JobQueue queue, IntSupplier width, Supplier<Sender> newSender, TimeSource time) {
        this.channel = channel;
        this.queue = queue;
        this.width = width;
        this.newSender = newSender;
        this.time = time;
    }

    /** Starts the threads that are missing. Those that are too many end by themselves. */
    void resize() {
        threads.values().removeIf(thread -> !thread.isAlive());
        int wanted = Math.min(width.getAsInt(), queue.size());
        for (int number = 0; number < wanted; number++) {
            threads.computeIfAbsent(number, this::startThread);
        }
    }

    boolean areSending() {
        return queue.hasJobsUnderWay();
    }

    private Thread startThread(int number) {
        Thread thread = new Thread(() -> work(number), channel.label() + "-sender-" + number);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void work(int number) {
        Stopwatch idle = time.stopwatch();
        try (Sender sender = newSender.get()) {
            while (!closed && number < width.getAsInt() && !idle.hasRun(LONGEST_IDLE)) {
                if (sender.sendNext(WAIT_FOR_A_JOB) || number < queue.size()) {
                    idle.restart();
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        closed = true;
        try {
            for (Thread thread : threads.values()) {
                while (thread.isAlive()) {
                    queue.wakeAll();
                    thread.join(50);
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }
}
