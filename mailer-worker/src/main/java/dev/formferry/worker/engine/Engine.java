package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.RESTORE;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Background;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.UnfinishedRestore;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.annotation.Scheduled;

/**
 * One channel at work: a thread that feeds the queue from Kafka, and the senders that empty it. It is no listener
 * container, since it keeps two consumers in step and commits for both. A test does not start the threads, and calls
 * {@link #step} and a {@link Sender} itself.
 */
public final class Engine implements SmartLifecycle, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Engine.class);
    private static final Duration MOMENT = Duration.ofMillis(50);

    final SenderPool senders;

    private final Channel channel;
    private final ReadyTopics ready;
    private final Table<UnfinishedRestore> restore;
    private final Table<RecordsLost> losses;
    private final BooleanSupplier settingsAreRead;
    private final Function<ChannelTopics, GroupMember> joining;
    private final Background feeder;
    private volatile @Nullable GroupMember member;
    private Optional<Instant> lastLoss = Optional.empty();
    private boolean started;
    private volatile boolean running;
    private volatile boolean stopped;

    Engine(
            Channel channel,
            ReadyTopics ready,
            Tables tables,
            BooleanSupplier settingsAreRead,
            Function<ChannelTopics, GroupMember> joining,
            SenderPool senders) {
        this.channel = channel;
        this.ready = ready;
        this.restore = tables.of(RESTORE);
        this.losses = tables.of(RecordsLost.TYPE);
        this.settingsAreRead = settingsAreRead;
        this.joining = joining;
        this.senders = senders;
        this.feeder = new Background(channel.label() + "-feeder", this::run);
    }

    @Override
    public void start() {
        running = true;
        startIfInUse();
    }

    /** A channel has no topics until a form uses it, and until then it needs no thread either. */
    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    synchronized void startIfInUse() {
        if (isRunning() && !started && (channel == Channel.MAIL || topicsInUse().isPresent())) {
            started = true;
            feeder.start();
        }
    }

    @Override
    public boolean isRunning() {
        return running && !stopped;
    }

    public Channel channel() {
        return channel;
    }

    /** Whether a rebalance has a good reason to wait for this worker: a delivery is on the wire, or a partition is being taken over. */
    public boolean isFinishingWork() {
        GroupMember current = member;
        return senders.areSending() || (current != null && current.isTakingOver());
    }

    /** After {@link #stop}, this holds until it has finished what was under way. */
    public boolean isInTheGroup() {
        return member != null || senders.areSending();
    }

    private Duration run() {
        Duration pause = step();
        senders.resize();

        return pause;
    }

    /**
     * Joins the group, polls once or leaves, and returns how long to pause. Any trouble with Kafka ends the membership. The
     * next one starts from what Kafka has, like a new worker.
     */
    Duration step() {
        GroupMember current = member;
        try {
            return current == null ? join() : pollOrLeave(current);
        } catch (KafkaException | Problem trouble) {
            if (!stopped) {
                log.warn(
                        "Rejoining the {} workers in a moment, after this from Kafka: {}",
                        channel.label(),
                        Problem.reason(trouble));
            }
            return Duration.ofSeconds(2);
        }
    }

    private Duration join() {
        Optional<ChannelTopics> topics = topicsInUse();
        if (stopped || topics.isEmpty() || !settingsAreRead.getAsBoolean()) {
            return MOMENT;
        }
        if (restore.current().size() > 0) {
            return Duration.ofSeconds(1);
        }
        lastLoss = lastLoss(losses.current());
        member = joining.apply(topics.get());
        return Duration.ZERO;
    }

    private Duration pollOrLeave(GroupMember current) {
        Duration pause = MOMENT;
        boolean stays = false;
        try {
            if (!stopped
                    && restore.size() == 0
                    // What the member has read ahead may be among the records that were lost.
                    && lastLoss(losses).equals(lastLoss)
                    && ready.of(channel).map(current.topics()::equals).orElse(true)) {
                pause = current.poll();
                stays = true;
            }
        } finally {
            if (!stays) {
                leave(current);
            }
        }
        return pause;
    }

    private static Optional<Instant> lastLoss(Table<RecordsLost> losses) {
        return losses.get(RecordType.ONLY).map(RecordsLost::at);
    }

    private void leave(GroupMember current) {
        member = null;
        current.leave(ready.of(channel).isPresent());
    }

    private Optional<ChannelTopics> topicsInUse() {
        return ready.of(channel).filter(topics -> !topics.tiers().isEmpty());
    }

    /** Takes no new work after the step that it is in. {@link #close} then waits for what is under way. */
    @Override
    public synchronized void stop() {
        stopped = true;
    }

    @Override
    public void close() {
        stop();
        feeder.close();
        // The thread may have ended before the step in which it would have left.
        step();
        senders.close();
    }
}
