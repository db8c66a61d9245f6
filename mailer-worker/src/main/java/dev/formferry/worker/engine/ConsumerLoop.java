package dev.formferry.worker.engine;

import static dev.formferry.model.stored.RecordTypes.RESTORE;

import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.ChannelTopics;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.records.Channel;
import dev.formferry.model.stored.Cancellation;
import dev.formferry.model.stored.UnfinishedRestore;
import dev.formferry.model.time.Background;
import java.time.Duration;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/**
 * One channel at work: a thread that feeds the queue from Kafka, and the senders that empty it. It is no listener
 * container, since it keeps two consumers in step and commits for both.
 */
public final class ConsumerLoop implements SmartLifecycle, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(ConsumerLoop.class);

    /** All mail shares one relay, but each webhook is slow or fast by itself. */
    private static final int CALLS_PER_WEBHOOK = 8;

    private final Channel channel;
    private final WorkerServices worker;
    private final Platform platform;
    private final JobQueue queue;

    private final SenderPool senders;
    private final Background feeder;
    private volatile boolean running;

    /** @param width how many deliveries may be under way at once; it may change */
    public ConsumerLoop(Channel channel, WorkerServices worker, IntSupplier width, Supplier<DeliveryAgent> agents) {
        this.channel = channel;
        this.worker = worker;
        this.platform = worker.platform();
        this.queue = new JobQueue(width, channel == Channel.WEBHOOK ? CALLS_PER_WEBHOOK : Integer.MAX_VALUE);

        OutcomeRecorder recorder = new OutcomeRecorder(
                channel,
                platform,
                worker.clients().tables().of(Cancellation.UP_TO),
                worker.requests(),
                worker.writer());
        this.senders = new SenderPool(channel, queue, recorder, worker.corrections(), width, agents);
        this.feeder = new Background(channel.label() + "-feeder", this::runMembership);
    }

    @Override
    public void start() {
        running = true;
        feeder.start();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** Any trouble with Kafka ends the membership. The next one starts from what Kafka has, like a new worker. */
    private Duration runMembership() {
        ChannelTopics topics = platform.kafka().topicsOf(channel);
        if (!platform.kafka().isUp() || topics.tiers().isEmpty()) {
            return Duration.ofMillis(platform.kafka().isUp() ? 500 : 50);
        }
        if (!platform.forms().haveBeenRead() || !worker.corrections().haveBeenRead()) {
            return Duration.ofMillis(50);
        }
        try {
            if (restore().current().size() > 0) {
                return Duration.ofSeconds(1);
            }
            try (GroupMember membership = new GroupMember(channel, worker, topics, queue)) {
                while (running
                        && topics.equals(platform.kafka().topicsOf(channel))
                        && restore().size() == 0) {
                    senders.resize();
                    membership.poll();
                }
            }
            return Duration.ofMillis(50);
        } catch (KafkaException | Problem trouble) {
            if (running) {
                String reason = Problem.reason(trouble);
                log.warn("Rejoining the {} workers in a moment, after this from Kafka: {}", channel.label(), reason);
            }
            return Duration.ofSeconds(2);
        }
    }

    private Table<UnfinishedRestore> restore() {
        return worker.clients().tables().of(RESTORE);
    }

    /** Takes no new work. {@link #close} then waits for what is under way. */
    @Override
    public void stop() {
        running = false;
    }

    @Override
    public void close() {
        stop();
        feeder.close();
        senders.close();
    }
}
