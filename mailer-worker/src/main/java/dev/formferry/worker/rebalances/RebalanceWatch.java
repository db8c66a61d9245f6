package dev.formferry.worker.rebalances;

import static java.util.stream.Collectors.toCollection;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.worker.engine.WorkerName;
import dev.formferry.worker.troubles.TroubleSource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches one channel's rebalances. No mail starts during one, and Kafka waits half an hour for a member that does not
 * answer, since that member may be finishing a slow mail. So a worker that is finishing one says so in Kafka, and if nobody
 * does, the members are removed.
 */
final class RebalanceWatch {
    private static final Logger log = LoggerFactory.getLogger(RebalanceWatch.class);

    /** Longer than the session of a member that has died, which Kafka removes by itself. */
    private static final Duration STUCK = Duration.ofSeconds(15);

    private static final Duration WORTH_TELLING = Duration.ofMinutes(1);

    /** An excuse that has not been renewed for a few looks is that of a worker that has finished, or died. */
    private static final Duration EXCUSE_LASTS = Duration.ofSeconds(10);

    static final RecordType<Excuse> EXCUSE = RecordKind.REBALANCE_EXCUSE.memo(Excuse.class);

    /** A worker's word that it is still finishing its work. Only its renewals count, since the workers' clocks may differ. */
    record Excuse(Instant at) {}

    private record Heard(Excuse excuse, Stopwatch since) {}

    private final Channel channel;
    private final String ownKey;
    private final ConsumerGroup group;
    private final BooleanSupplier finishingWork;
    private final Tables tables;
    private final RecordWriter writer;
    private final TimeSource time;
    private final Stopwatch rebalancing;
    private final Stopwatch withoutProgress;
    private final Map<String, Heard> heard = new HashMap<>();
    private Set<String> members = Set.of();
    private boolean unsettled;
    private boolean excused;
    private volatile TroubleSource.@Nullable Finding trouble;

    RebalanceWatch(
            Channel channel,
            WorkerName worker,
            ConsumerGroup group,
            BooleanSupplier finishingWork,
            Tables tables,
            RecordWriter writer,
            TimeSource time) {
        this.channel = channel;
        this.ownKey = channel.label() + "/" + worker.value();
        this.group = group;
        this.finishingWork = finishingWork;
        this.tables = tables;
        this.writer = writer;
        this.time = time;
        this.rebalancing = time.stopwatch();
        this.withoutProgress = time.stopwatch();
    }

    Optional<TroubleSource.Finding> trouble() {
        return Optional.ofNullable(trouble);
    }

    /** Restarts the watch. While Kafka is down no worker can write an excuse, so that time must not count. */
    void startAfresh() {
        members = Set.of();
        unsettled = false;
    }

    void look() {
        Set<String> before = members;
        members = Set.of();
        if (!unsettled) {
            rebalancing.restart();
            unsettled = true;
        }
        Set<String> now;
        try {
            now = group.rebalancingMembers();
        } catch (Problem noCoordinator) {
            tellIfDue(
                    "have not reached their group's coordinator for over a minute, and send nothing without it. If this lasts, restart the broker.");
            throw noCoordinator;
        }
        if (now.isEmpty()) {
            end();
            return;
        }
        // A member that has gone is progress. It also keeps a second worker from removing the members once more.
        if (before.isEmpty() || !now.containsAll(before)) {
            withoutProgress.restart();
        }
        if (finishingWork.getAsBoolean()) {
            excused = true;
            writer.write(EXCUSE.put(ownKey, new Excuse(time.instant())));
        }
        boolean waitingForWork = someoneIsFinishing();
        members = now;
        tellIfDue("have been in a rebalance for over a minute, and send nothing until it ends. "
                + (waitingForWork
                        ? "The rebalance waits for a worker that is finishing a slow delivery."
                        : "If this lasts, restart the broker."));
        if (!waitingForWork && withoutProgress.hasRun(STUCK)) {
            withoutProgress.restart();
            removeMembers();
        }
    }

    private boolean someoneIsFinishing() {
        Map<String, Excuse> excuses = tables.of(EXCUSE).current().all();
        excuses.keySet().removeIf(key -> !key.startsWith(channel.label() + "/"));
        heard.keySet().retainAll(excuses.keySet());
        excuses.forEach((key, excuse) -> heard.merge(
                key, new Heard(excuse, time.stopwatch()), (old, again) -> old.excuse.equals(excuse) ? old : again));
        return heard.values().stream().anyMatch(one -> !one.since.hasRun(EXCUSE_LASTS));
    }

    private void tellIfDue(String what) {
        if (trouble == null && rebalancing.hasRun(WORTH_TELLING)) {
            String text = "The " + channel.label() + " workers " + what;
            log.warn("{}", text);
            trouble = new TroubleSource.Finding(Trouble.Kind.STALLED, channel.label(), time.instant(), text);
        }
    }

    private void removeMembers() {
        try {
            group.removeAllMembers();
            log.warn(
                    "A member of the {} workers' group held up a rebalance. The members were removed, and the workers join again.",
                    channel.label());
        } catch (Problem refused) {
            log.warn(
                    "A member of the {} workers' group holds up a rebalance, and cannot be removed. {}",
                    channel.label(),
                    refused.getMessage());
        }
    }

    /** Removes this worker's excuse, and the excuses that dead workers have left behind. */
    private void end() {
        unsettled = false;
        if (trouble != null) {
            log.info("The {} workers' rebalance has ended.", channel.label());
            trouble = null;
        }
        Set<String> spent = heard.entrySet().stream()
                .filter(one -> one.getValue().since.hasRun(EXCUSE_LASTS))
                .map(Map.Entry::getKey)
                .collect(toCollection(HashSet::new));
        if (excused) {
            spent.add(ownKey);
        }
        writer.write(spent.stream().map(EXCUSE::remove).toList());
        heard.clear();
        excused = false;
    }
}
