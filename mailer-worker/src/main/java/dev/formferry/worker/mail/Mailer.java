package dev.formferry.worker.mail;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.engine.Carrier;
import dev.formferry.worker.engine.DeliveryAgent;
import dev.formferry.worker.engine.Turn;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.Parcel;
import java.util.HashMap;
import java.util.Map;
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
    public int width(String outlet) {
        return relays.inUse().settings().connections();
    }

    @Override
    public DeliveryAgent newAgent(String outlet) {
        return new MailAgent();
    }

    /** Chooses the relay for each of one thread's mails, and hands the mail over unless its sender is held. */
    private final class MailAgent implements DeliveryAgent {
        private final Map<Relay, RelayLine> lines = new HashMap<>();
        /** The line that was last asked for a turn. */
        private RelayLine line = lineTo(relays.first());

        private RelayLine lineTo(Relay relay) {
            return lines.computeIfAbsent(relay, first -> new RelayLine(relay, composer, blaming, time));
        }

        /**
         * While the fallback is in use, a mail goes to the first relay whenever a trial is due there. If the trial fails,
         * the mail is sent back to the queue and goes by the fallback.
         */
        @Override
        public Turn requestTurn(boolean sentBack) {
            Relay inUse = relays.inUse();
            boolean isTrial = !inUse.equals(relays.first())
                    && !sentBack
                    && requestTurnAt(relays.first(), true).isGranted();
            return isTrial ? Turn.GRANTED : requestTurnAt(inUse, sentBack);
        }

        private Turn requestTurnAt(Relay relay, boolean sentBack) {
            line = lineTo(relay);
            return line.requestTurn(sentBack);
        }

        @Override
        public void giveBackTurn() {
            line.relay.giveBackTurn();
        }

        @Override
        public Verdict deliver(Delivery delivery) {
            Parcel parcel;
            try {
                parcel = composer.compose(delivery, line.relay.settings());
            } catch (Composer.NoMail none) {
                return unsent(none.verdict);
            }
            MailRoute route = MailRoute.of(parcel.mail());
            return holds.admitOrHold(route, delivery.soFar().key())
                    .map(until -> unsent(Verdict.waitInTier("its sender is held", until)))
                    .orElseGet(() -> line.send(parcel, route, delivery));
        }

        private Verdict unsent(Verdict verdict) {
            giveBackTurn();
            return verdict;
        }

        @Override
        public void idle() {
            lines.values().forEach(RelayLine::idle);
        }

        @Override
        public void close() {
            lines.values().forEach(RelayLine::close);
        }
    }
}
