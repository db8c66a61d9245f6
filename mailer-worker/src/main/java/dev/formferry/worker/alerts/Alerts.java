package dev.formferry.worker.alerts;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.status.Status;
import dev.formferry.model.status.StatusReader;
import dev.formferry.model.status.Trouble;
import dev.formferry.worker.mail.Notices;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the status, and says when a trouble starts, each day that it lasts, and when it ends. One process does so at a time. */
public final class Alerts implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Alerts.class);
    private static final Duration HEARTBEAT = Duration.ofMinutes(1);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

    /** A worker that has just started has yet to meet the relay's fault again. */
    private static final Duration SETTLING = Duration.ofMinutes(2);

    private final Platform platform;
    private final StatusReader status;
    private final DeadLetters deadLetters;
    private final AlertChannels channels;
    private final Episodes episodes;
    private final Map<String, Long> absentSince = new HashMap<>();
    private final Map<String, Long> failedAt = new HashMap<>();
    private long lastLook = System.nanoTime() - LONGEST_PAUSE.toNanos();
    private long lastBeat = System.nanoTime() - HEARTBEAT.toNanos();

    /** What a process has to do with the alerts at the moment. */
    public enum Duty {
        NONE,
        /** It speaks only while no worker can. What workers report is then unknown, so it calls nothing over. */
        STANDBY,
        ALL
    }

    public Alerts(Platform platform, StatusReader status, DeadLetters deadLetters, Notices notices) {
        this.platform = platform;
        this.status = status;
        this.deadLetters = deadLetters;
        this.channels = new AlertChannels(notices, platform.clock());
        this.episodes = new Episodes(KafkaClients.of(platform.kafka(), platform.meters()));
    }

    public void lookIfDue(Duty duty) {
        Config config = platform.config().get();
        long pause = Math.min(config.alerts().after().dividedBy(4).toNanos(), LONGEST_PAUSE.toNanos());
        if (!config.alerts().areOn() || System.nanoTime() - lastLook < pause) {
            return;
        }
        try {
            if (platform.kafka().isUp()) {
                episodes.write();
            }
            if (duty == Duty.NONE) {
                absentSince.clear();
                return;
            }
            lastLook = System.nanoTime();
            if (platform.kafka().isUp()) {
                look(config, duty);
            } else if (duty == Duty.ALL) {
                note(Advice.KAFKA_DOWN, config);
                tell(config, "", Set.of(Advice.KAFKA_DOWN));
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The alerts look again later.", kafkaIsAway);
        }
    }

    private void look(Config config, Duty duty) {
        Status now = status.read();
        if (duty == Duty.STANDBY && !now.workers().isEmpty()) {
            return;
        }
        episodes.catchUp();
        Set<String> present =
                now.troubles().stream().map(trouble -> trouble.kind().label()).collect(toSet());
        present.forEach(kind -> note(kind, config));
        absentSince.keySet().removeAll(present);
        if (duty == Duty.ALL) {
            endThoseAbsent(
                    present,
                    now.waiting() > 0
                            ? SETTLING
                            : Collections.min(List.of(SETTLING, config.alerts().after())));
        }
        tell(
                config,
                String.format(
                        Locale.ROOT,
                        "Waiting: %,d. To be tried again: %,d. Dead letters: %,d.",
                        now.waiting(),
                        now.retrying(),
                        now.dead()),
                present);
        episodes.write();
        beat(config, now);
    }

    private void note(String kind, Config config) {
        Instant now = platform.clock().instant();
        Episode episode = Optional.ofNullable(episodes.all().get(kind))
                .filter(known -> !known.cleared())
                .orElse(Episode.starting(now));
        boolean news = kind.equals(Trouble.Kind.DEAD_LETTERS.label())
                && !deadLetters
                        .find(letter -> letter.diedAt().isAfter(episode.decidedAt()))
                        .isEmpty();
        episodes.put(kind, episode.lasting(now, config.alerts().after(), news));
    }

    private void endThoseAbsent(Set<String> present, Duration settling) {
        episodes.all().forEach((kind, episode) -> {
            if (!present.contains(kind)
                    && !episode.cleared()
                    && System.nanoTime() - absentSince.computeIfAbsent(kind, first -> System.nanoTime())
                            >= settling.toNanos()) {
                absentSince.remove(kind);
                episodes.put(kind, episode.ended(platform.clock().instant()));
            }
        });
    }

    /** @param present a trouble that is no longer among these is not announced by a channel that has only now come back */
    private void tell(Config config, String figures, Set<String> present) {
        Map<String, Consumer<Alert>> all = channels.of(config);
        all.forEach((name, channel) -> episodes.all().forEach((kind, episode) -> {
            if (episode.owes(name)
                    && (episode.cleared() || present.contains(kind))
                    && send(
                            name,
                            channel,
                            new Alert(kind, episode.since(), episode.number(), episode.cleared(), figures),
                            config)) {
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
        Long failed = failedAt.get(name);
        if (failed != null
                && System.nanoTime() - failed < Math.min(config.alerts().after().toNanos(), SETTLING.toNanos())) {
            return false;
        }
        try {
            channel.accept(alert);
            failedAt.remove(name);
            log.info("An alert was sent. {}.", alert.subject());
            return true;
        } catch (Problem failure) {
            if (failedAt.put(name, System.nanoTime()) == null) {
                log.warn("An alert was not sent, and will be tried again: {}", failure.getMessage());
            }
            return false;
        }
    }

    private void beat(Config config, Status now) {
        WebAddress monitor = config.alerts().heartbeatUrl();
        if (monitor != null && now.flowing() && System.nanoTime() - lastBeat >= HEARTBEAT.toNanos()) {
            lastBeat = lastLook;
            try {
                AlertChannels.beat(monitor);
            } catch (Problem failure) {
                log.warn("All is well, but {}.", failure.getMessage());
            }
        }
    }

    @Override
    public void close() {
        episodes.close();
    }
}
