package dev.formferry.worker.alerts;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.status.Status;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.troubles.PastTrouble;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the status, and says when a trouble starts, each day that it lasts, and when it ends. One process does so at a time. */
final class Alerts implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Alerts.class);
    /** Just under a minute, so that the look which comes a minute after the last beat does not miss it. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(59);

    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

    /** A worker that has just started has yet to meet the relay's fault again. */
    private static final Duration SETTLING = Duration.ofMinutes(2);

    /** Kafka may be starting too, and its topics are yet to be made. */
    private static final Duration STARTING = Duration.ofSeconds(15);

    private final Supplier<Config> liveConfig;
    private final BooleanSupplier kafkaIsUp;
    private final TimeSource time;
    private final Supplier<Status> status;
    private final DeadLetters deadLetters;
    private final Function<Config, Map<String, Consumer<Alert>>> channels;
    private final Episodes episodes;
    private final Map<String, Stopwatch> absentSince = new HashMap<>();
    private final Map<String, Stopwatch> failedAt = new HashMap<>();
    private final Stopwatch sinceStart;
    private final Stopwatch sinceLook;
    private final Stopwatch sinceBeat;

    /** What a process has to do with the alerts at the moment. */
    enum Duty {
        NONE,
        /** Reports only that Kafka does not work. Kafka chooses the leader, so without Kafka there may be none. */
        KAFKA,
        /** Sends alerts only while no worker runs. Workers' troubles are then unknown, so it declares none ended. */
        STANDBY,
        ALL
    }

    Alerts(
            Supplier<Config> liveConfig,
            BooleanSupplier kafkaIsUp,
            KafkaClients clients,
            Supplier<Status> status,
            Function<Config, Map<String, Consumer<Alert>>> channels,
            TimeSource time) {
        this.liveConfig = liveConfig;
        this.kafkaIsUp = kafkaIsUp;
        this.time = time;
        this.status = status;
        this.deadLetters = new DeadLetters(clients);
        this.channels = channels;
        this.episodes = new Episodes(clients);
        this.sinceStart = time.stopwatch();
        this.sinceLook = time.overdueStopwatch();
        this.sinceBeat = time.overdueStopwatch();
    }

    synchronized void lookIfDue(Duty duty) {
        Config config = liveConfig.get();
        Duration pause = Collections.min(List.of(config.alerts().after().dividedBy(4), LONGEST_PAUSE));
        if (!config.hasAlertsOrAHeartbeat()
                || !sinceLook.hasRun(pause)
                || (duty == Duty.KAFKA && !sinceStart.hasRun(STARTING))) {
            return;
        }
        if (duty != Duty.ALL) {
            absentSince.clear();
        }
        if (duty != Duty.NONE) {
            sinceLook.restart();
            lookAtKafka(config, duty);
        } else if (kafkaIsUp.getAsBoolean()) {
            handOver();
        }
    }

    private void lookAtKafka(Config config, Duty duty) {
        try {
            if (kafkaIsUp.getAsBoolean() && duty != Duty.KAFKA) {
                look(config, duty);
                return;
            }
            if (kafkaIsUp.getAsBoolean() && episodes.canBeWritten(time.instant())) {
                handOver();
                return;
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The status cannot be read.", kafkaIsAway);
        }
        if (duty != Duty.STANDBY) {
            note(Advice.KAFKA_DOWN, List.of(), config);
            tell(config, Findings.KAFKA_DOWN);
        }
    }

    /** Stores the alerts that this process has sent in Kafka, so that the leader can announce the end of their troubles. */
    private void handOver() {
        episodes.forgetUntold();
        episodes.write();
    }

    private void look(Config config, Duty duty) {
        Status now = status.get();
        if (duty == Duty.STANDBY && !now.workers().isEmpty()) {
            handOver();
            return;
        }
        episodes.catchUp();
        boolean kafkaStores = episodes.canBeWritten(time.instant());
        Findings found = Findings.of(now, episodes.past(), !kafkaStores);
        Set<String> present = found.kinds();
        present.forEach(kind -> note(kind, found.details(kind), config));
        absentSince.keySet().removeAll(present);
        if (duty == Duty.ALL) {
            Duration whenIdle =
                    Collections.min(List.of(SETTLING, config.alerts().after()));
            endThoseAbsent(present, now.waiting() > 0 ? SETTLING : whenIdle);
        }
        tell(config, found);
        if (kafkaStores) {
            episodes.write();
            found.past().stream().filter(over -> hasBeenTold(over, config)).forEach(episodes::remove);
            beat(config, now);
        }
    }

    private boolean hasBeenTold(PastTrouble over, Config config) {
        Episode episode = episodes.all().get(over.kind().label());
        return episode != null
                && episode.covers(over.text())
                && channels.apply(config).keySet().stream().noneMatch(episode::owes);
    }

    private void note(String kind, List<String> details, Config config) {
        Instant now = time.instant();
        Episode episode = Optional.ofNullable(episodes.all().get(kind))
                .filter(known -> !known.cleared())
                .orElse(Episode.starting(now));
        boolean news = kind.equals(Trouble.Kind.DEAD_LETTERS.label())
                && !deadLetters
                        .find(letter -> letter.diedAt().isAfter(episode.decidedAt()))
                        .isEmpty();
        episodes.put(kind, episode.lasting(now, config.alerts().after(), details, news));
    }

    private void endThoseAbsent(Set<String> present, Duration settling) {
        episodes.all().forEach((kind, episode) -> {
            if (!present.contains(kind)
                    && !episode.cleared()
                    && absentSince
                            .computeIfAbsent(kind, first -> time.stopwatch())
                            .hasRun(settling)) {
                absentSince.remove(kind);
                episodes.put(kind, episode.ended(time.instant()));
            }
        });
    }

    /** A channel that has only now come back does not announce a trouble that is no longer found. */
    private void tell(Config config, Findings found) {
        Set<String> present = found.kinds();
        Map<String, Consumer<Alert>> all = channels.apply(config);
        all.forEach((name, channel) -> episodes.all().forEach((kind, episode) -> {
            if (episode.owes(name)
                    && (episode.cleared() || present.contains(kind))
                    && send(name, channel, found.alertOn(kind, episode), config)) {
                episodes.put(kind, episode.toldBy(name));
            }
        }));
        episodes.all().forEach((kind, episode) -> {
            if (episode.cleared() && all.keySet().stream().noneMatch(episode::owes)) {
                episodes.put(kind, null);
            }
        });
    }

    private boolean send(String name, Consumer<Alert> channel, Alert alert, Config config) {
        Stopwatch failed = failedAt.get(name);
        if (failed != null
                && !failed.hasRun(Collections.min(List.of(config.alerts().after(), SETTLING)))) {
            return false;
        }
        try {
            channel.accept(alert);
            failedAt.remove(name);
            log.info("An alert was sent. {}.", alert.subject());
            return true;
        } catch (Problem failure) {
            if (failedAt.put(name, time.stopwatch()) == null) {
                log.warn("An alert was not sent, and will be tried again: {}", failure.getMessage());
            }
            return false;
        }
    }

    private void beat(Config config, Status now) {
        WebAddress monitor = config.alerts().heartbeatUrl();
        if (monitor != null && now.flowing() && sinceBeat.hasRun(HEARTBEAT)) {
            sinceBeat.restart();
            try {
                AlertChannels.beat(monitor);
            } catch (Problem failure) {
                log.warn("Mail is flowing, but {}.", failure.getMessage());
            }
        }
    }

    /** Waits for a look that is under way, so that the alerts which the look has sent are recorded. */
    @Override
    public synchronized void close() {
        episodes.close();
    }
}
