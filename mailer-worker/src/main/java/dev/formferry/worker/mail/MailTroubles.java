package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RestoredMail;
import dev.formferry.worker.troubles.TroubleSource;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** What keeps this worker's mail from going as it should. */
@Component
final class MailTroubles implements TroubleSource {
    private final Supplier<Config> liveConfig;
    private final Relays relays;
    private final SenderHolds holds;
    private final Tables tables;

    MailTroubles(Supplier<Config> liveConfig, Relays relays, SenderHolds holds, Tables tables, MeterRegistry meters) {
        this.liveConfig = liveConfig;
        this.relays = relays;
        this.holds = holds;
        this.tables = tables;

        Gauge.builder("formferry.relay.up", () -> relays.inUse().pause().isEmpty() ? 1 : 0)
                .description("0 while this worker has paused because of its relay")
                .register(meters);
    }

    @Override
    public List<Finding> troubles() {
        Config config = liveConfig.get();
        Relay relay = relays.inUse();
        relay.endLapsed();
        List<Finding> found = new ArrayList<>();
        String byFallback = "Mail goes by the fallback, " + relay.settings().relay() + ". The first relay: ";
        relays.reasonToFallBack().ifPresent(fault -> found.add(of(Trouble.Kind.ON_FALLBACK, fault, byFallback)));
        relay.pause().ifPresent(pause -> found.add(of(Trouble.Kind.RELAY_PAUSED, pause, "")));
        relay.slowdown()
                .ifPresent(slow ->
                        found.add(of(Trouble.Kind.SLOWED, slow, "Sending has slowed down, as the relay asked: ")));
        // A held mail comes back by the first retry tier at the earliest.
        holds.endLapsed(relay.longestTrial().plus(config.retry().delay(1)));
        holds.current().forEach(hold -> found.add(of(hold)));
        if (config.mail().driver() == MailSettings.Driver.INBOX) {
            String text = "No mail is really sent: mail.driver is inbox, so each mail is written to a file in "
                    + config.mail().inbox() + "."
                    + (tables.of(RestoredMail.TYPE).size() > 0
                            ? " Mail that was restored from a backup waits for another driver."
                            : "");
            found.add(new Finding(Trouble.Kind.INBOX_DRIVER, "", null, text));
        }
        return found;
    }

    private static Finding of(Trouble.Kind kind, Relay.Setback setback, String start) {
        return new Finding(kind, "", setback.since(), start + setback.reason());
    }

    private static Finding of(SenderHolds.Hold hold) {
        String sender = hold.route().sender();
        boolean replies = hold.route().owners().isEmpty();
        String text =
                "The relay refuses " + (replies ? "auto-replies" : "mail") + " from " + sender + ": " + hold.reason();
        return new Finding(
                replies ? Trouble.Kind.AUTO_REPLIES_HELD : Trouble.Kind.SENDER_HELD, sender, hold.since(), text);
    }
}
