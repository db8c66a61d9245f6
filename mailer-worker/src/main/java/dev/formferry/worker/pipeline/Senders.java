package dev.formferry.worker.pipeline;

import dev.formferry.model.records.Channel;
import dev.formferry.worker.delivery.Courier;
import dev.formferry.worker.delivery.Delivery;
import dev.formferry.worker.delivery.Result;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads that take a job, try it and record what came of it. */
final class Senders implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Senders.class);

    private final Channel channel;
    private final JobQueue queue;
    private final Recorder recorder;
    private final IntSupplier width;
    private final Supplier<Courier> couriers;
    private final Map<Integer, Thread> threads = new HashMap<>();
    private volatile boolean closed;

    Senders(Channel channel, JobQueue queue, Recorder recorder, IntSupplier width, Supplier<Courier> couriers) {
        this.channel = channel;
        this.queue = queue;
        this.recorder = recorder;
        this.width = width;
        this.couriers = couriers;
    }

    /** Starts the threads that are missing. Those that are too many end by themselves. */
    void resize() {
        threads.values().removeIf(thread -> !thread.isAlive());
        for (int number = 0; number < width.getAsInt(); number++) {
            threads.computeIfAbsent(number, this::startThread);
        }
    }

    private Thread startThread(int number) {
        Thread thread = new Thread(() -> work(number), channel.label() + "-sender-" + number);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void work(int number) {
        try (Courier courier = couriers.get()) {
            while (!closed && number < width.getAsInt()) {
                JobQueue.Turn turn = queue.take(courier, Duration.ofMillis(250));
                if (turn == null) {
                    courier.idle();
                } else {
                    run(turn, courier);
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    /** The next job waits for this one's outcome to be in Kafka. That is why a crash repeats one mail per sender at most. */
    private void run(JobQueue.Turn turn, Courier courier) {
        Job job = turn.job();
        boolean finished = false;
        try {
            Result result = turn.overflowing()
                    ? new Result.Postponed("its target is busy", job.soFar().notBefore())
                    : attempt(job, courier);
            finished = !(result instanceof Result.Blocked) && recorder.record(job, result);
        } finally {
            if (finished) {
                job.lane().finishJob(job.offset());
            }
            queue.release(turn, !finished);
        }
    }

    private Result attempt(Job job, Courier courier) {
        if (job.work() instanceof Job.Bury || recorder.isCancelled(job)) {
            courier.giveBackTurn();
            return new Result.Refused(job.work() instanceof Job.Bury bury ? bury.reason() : "erased");
        }
        try {
            return courier.deliver(new Delivery(((Job.Send) job.work()).submission(), job.soFar()));
        } catch (RuntimeException | StackOverflowError bug) {
            log.error(
                    "{} met a fault in Formferry; it becomes a dead letter.",
                    job.soFar().id(),
                    bug);
            return new Result.Refused("a fault in Formferry: " + bug.getClass().getName());
        }
    }

    @Override
    public void close() {
        closed = true;
        try {
            for (Thread thread : threads.values()) {
                thread.join();
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }
}
