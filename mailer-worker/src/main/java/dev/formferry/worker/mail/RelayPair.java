package dev.formferry.worker.mail;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.time.TimeSource;
import java.util.Optional;
import java.util.function.Supplier;

/** One relay of the configuration and its fallback. Each of the two has its own pause, pace and logins. */
final class RelayPair {

    final String name;
    final SenderHolds holds;
    private final Supplier<Config> liveConfig;
    private final Relay first;
    private final Relay fallback;

    /** A mail that is under way when the relay is taken out of the file goes by the settings that the relay had. */
    private volatile MailSettings lastKnown;

    RelayPair(String name, MailSettings settings, Supplier<Config> liveConfig, TimeSource time) {
        this.name = name;
        this.liveConfig = liveConfig;
        this.lastKnown = settings;
        this.holds = new SenderHolds(name, time);
        this.first = new Relay(name, this::settings, time);
        // A mail that is under way when the fallback is taken out of the file goes by the first.
        this.fallback = new Relay(name, () -> requireNonNullElse(settings().fallback(), settings()), time);
    }

    MailSettings settings() {
        MailSettings now = liveConfig.get().relay(name).orElse(lastKnown);
        lastKnown = now;
        return now;
    }

    Relay first() {
        return first;
    }

    Optional<Relay> fallback() {
        return Optional.of(fallback).filter(any -> settings().fallback() != null);
    }

    /** The first relay's fault, while mail goes by the fallback because of it. */
    Optional<Relay.Setback> reasonToFallBack() {
        return Optional.ofNullable(settings().fallback()).flatMap(second -> first.faultOlderThan(second.after()));
    }

    /** The relay that carries all mail except the trials. */
    Relay inUse() {
        return reasonToFallBack().isPresent() ? fallback : first;
    }

    void tryNow() {
        first.tryNow();
        fallback.tryNow();
    }
}
