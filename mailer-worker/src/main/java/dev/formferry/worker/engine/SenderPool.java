package dev.formferry.worker.engine;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** The sending threads. Each outlet has as many as its jobs need, up to its width, and none while it is idle. */
final class SenderPool implements AutoCloseable {
    private static final Duration WAIT_FOR_A_JOB = Duration.ofSeconds(3);
    /** Longer than a connection to the relay is kept open, so that no thread's end costs a login. */
    private static final Duration LONGEST_IDLE = Duration.ofSeconds(50);

    final Function<String, Sender> newSender;

    private final Carrier carrier;
    private final JobQueue queue;

    private final TimeSource time;
    private final Map<Seat, Thread> threads = new HashMap<>();
    private volatile boolean closed;

    private record Seat(String outlet, int number) {}

    SenderPool(Carrier carrier, JobQueue queue, Function<String, Sender> newSender, TimeSource time) {
        this.carrier = carrier;
        this.queue = queue;
        this.newSender = newSender;
        this.time = time;
    }

    /** Starts the threads that are missing. Those that are too many end by themselves. */
    void resize() {
        threads.values().removeIf(thread -> !thread.isAlive());
        queue.sendersWanted().forEach((outlet, wanted) -> {
            for (int number = 0; number < wanted; number++) {
                threads.computeIfAbsent(new Seat(outlet, number), this::startThread);
            }
        });
    }

    boolean areSending() {
        return queue.hasJobsUnderWay();
    }

    private Thread startThread(Seat seat) {
        String outlet = seat.outlet.isEmpty() ? "" : seat.outlet + "-";
        Thread thread = new Thread(() -> work(seat), carrier.channel().label() + "-sender-" + outlet + seat.number);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void work(Seat seat) {
        Stopwatch idle = time.stopwatch();
        try (Sender sender = newSender.apply(seat.outlet)) {
            while (!closed && seat.number < carrier.width(seat.outlet) && !idle.hasRun(LONGEST_IDLE)) {
                if (sender.sendNext(WAIT_FOR_A_JOB)
                        || seat.number < queue.sendersWanted().getOrDefault(seat.outlet, 0)) {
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
