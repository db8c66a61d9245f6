package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Channel;
import dev.formferry.worker.engine.RetryRequests;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Ends the waiting early when there is reason to: an operator has asked, a setting has changed, or a hold is over. */
@Component
final class Wakeups {
    private final Supplier<Config> liveConfig;
    private final Relays relays;

    private final RetryRequests requests;
    private Config known;

    Wakeups(Supplier<Config> liveConfig, Relays relays, RetryRequests requests) {
        this.liveConfig = liveConfig;
        this.relays = relays;

        this.requests = requests;
        this.known = liveConfig.get();
    }

    @EventListener(RetryRequests.Requested.class)
    void tryEverything() {
        for (RelayPair relay : relays.used()) {
            relay.tryNow();
            relay.holds.releaseAll();
            // The request calls their mail back itself.
            relay.holds.takeReleased();
        }
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void noticeChanges() {
        Config config = liveConfig.get();
        boolean changed = !config.equals(known);
        boolean released = false;
        for (RelayPair relay : relays.used()) {
            if (changed) {
                relay.holds.releaseAll();
            }
            if (changed && !config.relay(relay.name).equals(known.relay(relay.name))) {
                relay.tryNow();
            }
            released |= relay.holds.takeReleased();
        }
        known = config;
        if (released) {
            requests.callBack(Channel.MAIL);
        }
    }
}
