package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RestoredMail;
import dev.formferry.worker.troubles.TroubleSource;
import dev.formferry.worker.troubles.TroubleSource.Finding;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** What keeps this worker's mail from going as it should. A trouble of a relay under {@code relays} names that relay. */
@Component
final class MailTroubles implements TroubleSource {

    private final Supplier<Config> liveConfig;
    private final Relays relays;
    private final Tables tables;

    MailTroubles(Supplier<Config> liveConfig, Relays relays, Tables tables, MeterRegistry meters) {
        this.liveConfig = liveConfig;
        this.relays = relays;
        this.tables = tables;
        Gauge.builder(
                        "formferry.relay.up",
                        () -> relays.used().stream()
                                        .allMatch(pair -> pair.inUse().pause().isEmpty())
                                ? 1
                                : 0)
                .description("0 while this worker has paused because of a relay")
                .register(meters);
    }

    @Override
    public List<Finding> troubles() {
        Config config = liveConfig.get();
        List<Finding> found = new ArrayList<>();
        relays.used().forEach(pair -> found.addAll(troublesOf(pair, config.retry())));
        config.allRelays().forEach((name, settings) -> {
            if (settings.driver() == MailSettings.Driver.INBOX) {
                found.add(inboxOf(name, settings));
            }
        });
        return found;
    }

    private static List<Finding> troublesOf(RelayPair pair, RetrySettings retry) {
        Relay relay = pair.inUse();
        relay.endLapsed();
        // A held mail comes back by the first retry tier at the earliest.
        pair.holds.endLapsed(relay.longestTrial().plus(retry.delay(1)));
        boolean main = pair.name.equals(Config.MAIN_RELAY);
        String byFallback = "Mail goes by the fallback, " + relay.settings().relay() + ". "
                + (main ? "The first relay" : Relays.inWords(pair.name)) + ": ";
        // The status words the pause of the relay under mail itself.
        String paused = main ? "" : Relays.inWords(pair.name) + ": ";
        String slowed = "Sending has slowed down, as the relay " + (main ? "" : pair.name + " ") + "asked: ";
        List<Finding> found = new ArrayList<>();
        pair.reasonToFallBack()
                .ifPresent(fault -> found.add(
                        of(pair.name, Trouble.Kind.ON_FALLBACK, "", fault.since(), byFallback + fault.reason())));
        relay.pause()
                .ifPresent(pause -> found.add(
                        of(pair.name, Trouble.Kind.RELAY_PAUSED, "", pause.since(), paused + pause.reason())));
        relay.slowdown()
                .ifPresent(slow ->
                        found.add(of(pair.name, Trouble.Kind.SLOWED, "", slow.since(), slowed + slow.reason())));
        pair.holds.current().forEach(hold -> found.add(of(pair.name, hold)));
        return found;
    }

    private Finding inboxOf(String name, MailSettings settings) {
        String text =
                (name.equals(Config.MAIN_RELAY) ? "No mail" : "No mail of the relay " + name) + " is really sent: "
                        + Config.keyOfRelay(name) + ".driver is inbox, so each mail is written to a file in "
                        + settings.inbox() + "."
                        + (tables.of(RestoredMail.TYPE).size() > 0
                                ? " Mail that was restored from a backup waits for another driver."
                                : "");
        return of(name, Trouble.Kind.INBOX_DRIVER, "", null, text);
    }

    private static Finding of(String relay, SenderHolds.Hold hold) {
        String sender = hold.route().sender();
        boolean replies = hold.route().owners().isEmpty();
        String text = Relays.inWords(relay) + " refuses " + (replies ? "auto-replies" : "mail") + " from " + sender
                + ": " + hold.reason();
        return of(
                relay, replies ? Trouble.Kind.AUTO_REPLIES_HELD : Trouble.Kind.SENDER_HELD, sender, hold.since(), text);
    }

    private static Finding of(String relay, Trouble.Kind kind, String sender, @Nullable Instant since, String text) {
        return relay.equals(Config.MAIN_RELAY)
                ? new Finding(kind, sender, since, text)
                : new Finding(kind, relay + "/" + sender, since, text, relay);
    }
}
