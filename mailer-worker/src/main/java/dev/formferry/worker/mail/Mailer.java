package dev.formferry.worker.mail;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RestoredMail;
import dev.formferry.worker.engine.Carrier;
import dev.formferry.worker.engine.DeliveryAgent;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import org.springframework.stereotype.Component;

/** The mail channel, as the engine sees it. */
@Component
final class Mailer implements Carrier {
    private final Relays relays;
    private final SenderHolds holds;
    private final Composer composer;
    private final Blaming blaming;
    private final MimeEncoder encoder;
    private final Tables tables;
    private final TimeSource time;

    Mailer(
            Relays relays,
            SenderHolds holds,
            Composer composer,
            Blaming blaming,
            MimeEncoder encoder,
            Tables tables,
            TimeSource time) {
        this.relays = relays;
        this.holds = holds;
        this.composer = composer;
        this.blaming = blaming;
        this.encoder = encoder;
        this.tables = tables;
        this.time = time;
        // Opened now, so that it has been read when the first mail comes.
        tables.of(RestoredMail.TYPE);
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
        return new MailAgent(
                relays,
                holds,
                composer,
                tables.of(RestoredMail.TYPE),
                relay -> new RelayLine(relay, composer, blaming, encoder, time));
    }
}
