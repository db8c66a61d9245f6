package dev.formferry.worker.pipeline;

import dev.formferry.model.Background;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.worker.delivery.Courier;
import java.time.Duration;
import java.util.SortedMap;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One channel at work: a thread that feeds the queue from Kafka, and the senders that empty it. */
public final class Pipeline implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Pipeline.class);

    /** All mail shares one relay, but each webhook is slow or fast by itself. */
    private static final int CALLS_PER_WEBHOOK = 8;

    private final Channel channel;
    private final String worker;
    private final Platform platform;
    private final JobQueue queue;
    private final Cancellations cancellations;
    private final Recorder recorder;
    private final Senders senders;
    private final Background feeder;
    private volatile boolean stopping;

    /** @param width how many deliveries may be under way at once; it may change */
    public Pipeline(Channel channel, String worker, Platform platform, IntSupplier width, Supplier<Courier> couriers) {
        this.channel = channel;
        this.worker = worker;
        this.platform = platform;
        this.queue = new JobQueue(width, channel == Channel.WEBHOOK ? CALLS_PER_WEBHOOK : Integer.MAX_VALUE);
        this.cancellations = new Cancellations(platform.cluster().topics());
        this.recorder = new Recorder(channel, platform, cancellations);
        this.senders = new Senders(channel, queue, recorder, width, couriers);
        this.feeder = new Background(channel.label() + "-feeder", this::runMembership);
    }

    public void start() {
        feeder.start();
    }

    /** Any trouble with Kafka ends the membership. The next one starts from what Kafka has, like a new worker. */
    private Duration runMembership() {
        SortedMap<Integer, String> tiers = platform.kafka().retryTiers(channel);
        if (!platform.kafka().isUp() || tiers.isEmpty()) {
            return Duration.ofMillis(platform.kafka().isUp() ? 500 : 50);
        }
        try (Membership membership = new Membership(channel, worker, platform, tiers, queue, cancellations)) {
            while (!stopping && tiers.equals(platform.kafka().retryTiers(channel))) {
                senders.resize();
                membership.poll();
            }
            return Duration.ZERO;
        } catch (KafkaException | Problem trouble) {
            if (!stopping) {
                log.warn(
                        "Rejoining the {} workers in a moment, after this from Kafka: {}",
                        channel.label(),
                        Problem.reason(trouble));
            }
            return Duration.ofSeconds(2);
        }
    }

    /** Takes no new work. {@link #close} then waits for what is under way. */
    public void stop() {
        stopping = true;
        recorder.beginStopping();
    }

    @Override
    public void close() {
        stop();
        feeder.close();
        senders.close();
        recorder.close();
    }
}
