package dev.formferry.worker.mail;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.Carrier;
import dev.formferry.worker.engine.DeliveryAgent;
import org.springframework.stereotype.Component;

/** The mail channel, as the engine sees it. */
@Component
final class Mailer implements Carrier {
    private final Relays relays;
    private final SenderHolds holds;
    private final Composer composer;
    private final Blaming blaming;
    private final TimeSource time;

    Mailer(Relays relays, SenderHolds holds, Composer composer, Blaming blaming, TimeSource time) {
        this.relays = relays;
        this.holds = holds;
        this.composer = composer;
        this.blaming = blaming;
        this.time = time;
    }

    @Override
    public Channel channel() {
        return Channel.MAIL;
    }

    @Override
    public int width() {
        return relays.inUse().settings().connections();
    }

    @Override
    public DeliveryAgent newAgent() {
        return new MailAgent(relays, holds, composer, relay -> new RelayLine(relay, composer, blaming, time));
    }
}
