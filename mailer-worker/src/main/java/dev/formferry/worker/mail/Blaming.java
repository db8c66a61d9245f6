package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Has the failure policy judge a response, and makes the relay or the sender wait if it is to blame. */
@Component
final class Blaming {
    private final Supplier<Config> liveConfig;
    private final Relays relays;
    private final SenderHolds holds;

    Blaming(Supplier<Config> liveConfig, Relays relays, SenderHolds holds) {
        this.liveConfig = liveConfig;
        this.relays = relays;
        this.holds = holds;
    }

    Verdict settle(Relay relay, RelayResponse response, TrialCost cost, MailRoute route, Delivery delivery) {
        String mail = delivery.soFar().key();
        Blame blame = FailurePolicy.judge(
                response, delivery, wording -> relay.evidence.failed(mail, route, wording, hasOneSender()));
        Verdict verdict = blame.verdict();
        if (response instanceof RelayResponse.Accepted) {
            relay.evidence.gotThrough(mail, route);
            holds.gotThrough(route);
        }
        switch (blame.party()) {
            case RELAY -> relay.failed(mail, verdict.answer(), cost);
            case RATE -> relay.tooFast(mail, verdict.answer(), cost);
            case SENDER -> {
                holds.refused(route, mail, verdict.answer(), cost);
                // A pause would keep other senders' mail from showing that only this one is refused.
                relay.resume();
            }
            case NOBODY -> {
                if (FailurePolicy.showsTheRelayWorks(response)) {
                    relay.worked();
                }
            }
        }
        return verdict.is(Verdict.Kind.SENT) && relays.fallback().isPresent() ? named(verdict, relay) : verdict;
    }

    /** With two relays, the timeline says which took a mail. */
    private Verdict named(Verdict sent, Relay relay) {
        String which = (relay.equals(relays.first()) ? "; by " : "; by the fallback, ")
                + relay.settings().relay();
        return Verdict.sent(sent.answer() + which, sent.reached());
    }

    private boolean hasOneSender() {
        Config config = liveConfig.get();
        Stream<Mailbox> senders =
                config.forms().values().stream().map(form -> form.mail().senderBy(config.mail()));
        return senders.map(Mailbox::address).distinct().count() <= 1;
    }
}
