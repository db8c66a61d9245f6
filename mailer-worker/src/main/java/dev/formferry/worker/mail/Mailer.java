package dev.formferry.worker.mail;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.Carrier;
import dev.formferry.worker.engine.DeliveryAgent;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import org.springframework.stereotype.Component;

/** The mail channel, as the engine sees it. */
@Component
record Mailer(
        Relays relays, SenderHolds holds, Composer composer, Blaming blaming, MimeEncoder encoder, TimeSource time)
        implements Carrier {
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
        return new MailAgent(relays, holds, composer, relay -> new RelayLine(relay, composer, blaming, encoder, time));
    }
}
