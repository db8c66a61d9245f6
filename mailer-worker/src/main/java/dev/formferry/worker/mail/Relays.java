package dev.formferry.worker.mail;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.time.TimeSource;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** A worker's relay and its fallback. Each has its own pause, pace and logins. */
@Component
final class Relays {
    private final Supplier<MailSettings> settings;
    private final Relay first;
    private final Relay fallback;

    Relays(Supplier<Config> liveConfig, TimeSource time) {
        this.settings = () -> liveConfig.get().mail();
        this.first = new Relay(settings, time);
        // A mail that is under way when the fallback is taken out of the file goes by the first.
        this.fallback = new Relay(() -> requireNonNullElse(settings.get().fallback(), settings.get()), time);
    }

    Relay first() {
        return first;
    }

    Optional<Relay> fallback() {
        return Optional.of(fallback).filter(any -> settings.get().fallback() != null);
    }

    /** The first relay's fault, while mail goes by the fallback because of it. */
    Optional<Relay.Setback> reasonToFallBack() {
        return Optional.ofNullable(settings.get().fallback()).flatMap(second -> first.faultOlderThan(second.after()));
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
