package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.model.stored.Delivery;
import dev.formferry.model.stored.StoredDelivery;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads that take a job, try it and record what came of it. */
public final class SenderPool implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(SenderPool.class);

    private final Channel channel;
    private final JobQueue queue;
    private final OutcomeRecorder recorder;
    private final Corrections corrections;
    private final IntSupplier width;
    private final Supplier<DeliveryAgent> agents;
    private final Map<Integer, Thread> threads = new HashMap<>();
    private volatile boolean closed;

    public SenderPool(
            Channel channel,
            JobQueue queue,
            OutcomeRecorder recorder,
            Corrections corrections,
            IntSupplier width,
            Supplier<DeliveryAgent> agents) {
        this.channel = channel;
        this.queue = queue;
        this.recorder = recorder;
        this.corrections = corrections;
        this.width = width;
        this.agents = agents;
    }

    /** Starts the threads that are missing. Those that are too many end by themselves. */
    public void resize() {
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
        try (DeliveryAgent agent = agents.get()) {
            while (!closed && number < width.getAsInt()) {
                JobQueue.Taken taken = queue.take(agent, Duration.ofMillis(250));
                if (taken == null) {
                    agent.idle();
                } else {
                    run(taken, agent);
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    /** The next job waits for this one's outcome to be in Kafka. That is why a crash repeats one mail per sender at most. */
    private void run(JobQueue.Taken taken, DeliveryAgent agent) {
        Job job = taken.job();
        boolean finished = false;
        try {
            Verdict verdict = taken.overflowing()
                    ? Verdict.waitInTier("its target is busy", job.soFar().notBefore())
                    : attempt(job, agent);
            finished = !verdict.is(Verdict.Kind.WAIT_IN_QUEUE) && recorder.record(job, verdict);
        } finally {
            if (finished) {
                job.cursor().finishJob(job.offset());
            }
            queue.release(taken, !finished);
        }
    }

    private Verdict attempt(Job job, DeliveryAgent agent) {
        if (!(job.delivery() instanceof Delivery delivery) || recorder.isCancelled(job)) {
            agent.giveBackTurn();
            return Verdict.giveUp(
                    job.delivery() instanceof StoredDelivery.Unreadable unreadable ? unreadable.reason() : "erased");
        }
        try {
            return agent.deliver(new Delivery(corrections.applyTo(delivery.submission(), job), job.soFar()));
        } catch (RuntimeException | StackOverflowError bug) {
            String id = job.soFar().id();
            log.error("{} met a fault in Formferry; it becomes a dead letter.", id, bug);
            return Verdict.giveUp("a fault in Formferry: " + bug.getClass().getName());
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
