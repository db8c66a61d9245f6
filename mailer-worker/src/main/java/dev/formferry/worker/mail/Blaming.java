package dev.formferry.worker.mail;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Has the failure policy judge a response, and makes the relay or the sender wait if it is to blame. */
final class Blaming {
    private final Supplier<Config> liveConfig;
    private final RelayPair pair;

    Blaming(Supplier<Config> liveConfig, RelayPair pair) {
        this.liveConfig = liveConfig;
        this.pair = pair;
    }

    Verdict settle(Relay relay, RelayResponse response, TrialCost cost, MailRoute route, Delivery delivery) {
        String mail = delivery.soFar().key();
        Blame blame = FailurePolicy.judge(
                response, delivery, wording -> relay.evidence.failed(mail, route, wording, hasOneSender()));
        Verdict verdict = blame.verdict();
        if (response instanceof RelayResponse.Accepted) {
            relay.evidence.gotThrough(mail, route);
            pair.holds.gotThrough(route);
        }
        switch (blame.party()) {
            case RELAY -> relay.failed(mail, verdict.answer(), cost);
            case RATE -> relay.tooFast(mail, verdict.answer(), cost);
            case SENDER -> {
                pair.holds.refused(route, mail, verdict.answer(), cost);
                // A pause would keep other senders' mail from showing that only this one is refused.
                relay.resume();
            }
            case NOBODY -> {
                if (FailurePolicy.showsTheRelayWorks(response)) {
                    relay.worked();
                }
            }
        }
        return verdict.is(Verdict.Kind.SENT) && pair.fallback().isPresent() ? named(verdict, relay) : verdict;
    }

    /** With two relays, the timeline says which took a mail. */
    private Verdict named(Verdict sent, Relay relay) {
        String which = (relay.equals(pair.first()) ? "; by " : "; by the fallback, ")
                + relay.settings().relay();
        return Verdict.sent(sent.answer() + which, sent.reached());
    }

    private boolean hasOneSender() {
        MailSettings settings = pair.settings();
        Stream<Mailbox> senders = liveConfig.get().forms().values().stream()
                .map(FormSettings::mail)
                .filter(mail -> mail.relayName().equals(pair.name))
                .map(mail -> mail.senderBy(settings));
        return senders.map(Mailbox::address).distinct().count() <= 1;
    }
}
