package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.time.TimeSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** A worker's relays by name. A relay has no state here until a mail needs it. */
@Component
final class Relays {

    private final Supplier<Config> liveConfig;
    private final TimeSource time;
    private final Map<String, RelayPair> used = new ConcurrentSkipListMap<>();

    Relays(Supplier<Config> liveConfig, TimeSource time) {
        this.liveConfig = liveConfig;
        this.time = time;
    }

    /** How a sentence names a relay. Somebody with one relay never reads a name. */
    static String inWords(String name) {
        return name.equals(Config.MAIN_RELAY) ? "The relay" : "The relay " + name;
    }

    /** The relay under {@code mail}. */
    RelayPair main() {
        return named(Config.MAIN_RELAY).orElseThrow();
    }

    /** Returns empty if the configuration has no such relay. */
    Optional<RelayPair> named(String name) {
        return liveConfig
                .get()
                .relay(name)
                .map(settings -> used.computeIfAbsent(name, first -> new RelayPair(name, settings, liveConfig, time)));
    }

    /** Those that have been used and are still in the configuration. */
    List<RelayPair> used() {
        Config config = liveConfig.get();
        return used.values().stream()
                .filter(pair -> config.relay(pair.name).isPresent())
                .toList();
    }
}
