package dev.formferry.worker.mail;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.History;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.stored.Delivery;
import dev.formferry.worker.engine.DeliveryAgent;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.Drivers;
import dev.formferry.worker.mail.drivers.Parcel;
import dev.formferry.worker.mail.drivers.ProbeCost;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.OutgoingMail;
import dev.formferry.worker.mail.rendering.OwnerMail;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.context.annotation.Scope;
import org.springframework.stereotype.Component;

/** Renders and sends mail for one thread. */
@Component
@Scope(ConfigurableBeanFactory.SCOPE_PROTOTYPE)
public final class MailAgent implements DeliveryAgent {
    private static final Duration REST = Duration.ofSeconds(10);

    private final Platform platform;
    private final Relays relays;
    private final SenderHolds holds;

    private final MimeEncoder encoder;
    private final Map<Relay, Drivers> drivers = new HashMap<>();
    private final Map<Relay, Long> restingUntil = new HashMap<>();

    /** The one whose turn this agent has claimed. */
    private Relay relay;

    MailAgent(Platform platform, Relays relays, SenderHolds holds, MimeEncoder encoder) {
        this.platform = platform;
        this.relays = relays;
        this.holds = holds;
        this.encoder = encoder;
        this.relay = relays.first();
    }

    /** Under the fallback, a mail is the first relay's probe whenever one is due. If that fails, it is next in line here. */
    @Override
    public long nanosUntilTurn(boolean blockedBefore) {
        Relay inUse = relays.inUse();
        if (inUse.equals(relays.first())) {
            return claim(inUse, blockedBefore);
        }
        return !blockedBefore && claim(relays.first(), true) == 0 ? 0 : claim(inUse, blockedBefore);
    }

    private long claim(Relay wanted, boolean blockedBefore) {
        relay = wanted;
        long rest = restingUntil.containsKey(wanted) ? restingUntil.get(wanted) - System.nanoTime() : 0;
        return rest > 0 && wanted.access().hasOpenConnections() ? rest : wanted.nanosUntilTurn(blockedBefore);
    }

    @Override
    public Verdict deliver(Delivery delivery) {
        FormSettings form = platform.forms().of(delivery.submission()).orElse(null);
        if (form == null) {
            return unsent(Verdict.retry(
                    "the form " + delivery.submission().form() + " is not in this worker's configuration"));
        }
        Optional<RenderedMail> rendered;
        try {
            rendered = RenderedMail.render(
                    delivery.destination(), delivery.submission(), form, relay.settings(), linkTo(delivery));
        } catch (RuntimeException broken) {
            return unsent(Verdict.giveUp("a template failed: " + Problem.reason(broken)));
        }
        return rendered.map(mail -> sendUnlessHeld(mail, delivery))
                .orElseGet(() -> unsent(Verdict.retry(
                        "this worker's configuration has no " + delivery.destination() + " for the form")));
    }

    private String linkTo(Delivery delivery) {
        return OwnerMail.linkTo(delivery.submission(), platform.config().get());
    }

    private Verdict unsent(Verdict verdict) {
        giveBackTurn();
        return verdict;
    }

    @Override
    public void giveBackTurn() {
        relay.giveBackTurn();
    }

    private Verdict sendUnlessHeld(RenderedMail mail, Delivery delivery) {
        List<String> recipients =
                mail.addresses().recipients(delivery.soFar().history().reached());
        if (recipients.isEmpty()) {
            return unsent(Verdict.sent("every recipient already has it", List.of()));
        }
        MailRoute route = MailRoute.of(mail);
        return holds.heldUntil(route, delivery.soFar().key())
                .map(until -> unsent(Verdict.waitInTier("its sender is held", until)))
                .orElseGet(() -> send(mail, route, recipients, delivery));
    }

    /** Where the files are what stands in the way, the text goes without them. */
    private Verdict send(RenderedMail mail, MailRoute route, List<String> recipients, Delivery delivery) {
        History history = delivery.soFar().history();
        Parcel parcel = new Parcel(mail, recipients, MailReference.of(delivery.soFar()), history.edition(), encoder);
        Optional<String> dropFiles;
        try {
            RelayResponse response = driver().send(parcel);
            dropFiles = mail.attachments().isEmpty()
                    ? Optional.empty()
                    : FailurePolicy.reasonToDropFiles(response, history);
            if (dropFiles.isEmpty()) {
                return judge(response, route, delivery);
            }
        } catch (OutgoingMail.ContentFailure failure) {
            dropFiles = FailurePolicy.reasonToDropFiles(failure, history);
            if (dropFiles.isEmpty()) {
                return Verdict.retry("an uploaded file cannot be read: " + failure.getMessage());
            }
        }
        RenderedMail bare = OwnerMail.withoutAttachments(mail, dropFiles.get(), platform.files(), linkTo(delivery));
        Verdict verdict = judge(driver().send(parcel.with(bare)), route, delivery);
        return verdict.is(Verdict.Kind.SENT)
                ? Verdict.sent(verdict.answer() + "; without its files, because " + dropFiles.get(), verdict.reached())
                : verdict;
    }

    private Drivers driver() {
        return drivers.computeIfAbsent(relay, first -> new Drivers(relay.access()));
    }

    private Verdict judge(RelayResponse response, MailRoute route, Delivery delivery) {
        String mail = delivery.soFar().key();
        FailureEvidence evidence = relays.evidenceOn(relay);
        Blame blame = FailurePolicy.judge(
                named(response), delivery, wording -> evidence.failed(mail, route, wording, hasOneSender()));
        String answer = blame.verdict().answer();
        ProbeCost cost = driver().takeCost();
        if (response instanceof RelayResponse.Accepted) {
            evidence.gotThrough(mail, route);
            holds.gotThrough(route);
        }
        if (response instanceof RelayResponse.Unreachable && relay.access().hasOpenConnections()) {
            // The relay takes no more connections. The open ones do the work, or find out that it is gone.
            restingUntil.put(relay, System.nanoTime() + REST.toNanos());
            giveBackTurn();
            return blame.verdict();
        }
        switch (blame.party()) {
            case RELAY -> relay.failed(mail, answer, cost);
            case RATE -> relay.tooFast(mail, answer, cost);
            case SENDER -> {
                holds.refused(route, mail, answer, cost);
                // A pause would keep other senders' mail from showing that only this one is refused.
                relay.resume();
            }
            case NOBODY -> {
                if (FailurePolicy.showsTheRelayWorks(response)) {
                    relay.worked();
                }
            }
        }
        return blame.verdict();
    }

    /** With two relays, the timeline says which took a mail. */
    private RelayResponse named(RelayResponse response) {
        if (relays.fallback().isEmpty() || !(response instanceof RelayResponse.Accepted accepted)) {
            return response;
        }
        String which = (relay.equals(relays.first()) ? "; by " : "; by the fallback, ")
                + relay.settings().relay();
        return new RelayResponse.Accepted(accepted.answer() + which, accepted.reached(), accepted.refusals());
    }

    private boolean hasOneSender() {
        Config config = platform.config().get();
        return config.forms().values().stream()
                        .map(form -> requireNonNullElse(
                                        form.from(), config.mail().sender())
                                .address())
                        .distinct()
                        .count()
                <= 1;
    }

    @Override
    public void idle() {
        drivers.values().forEach(Drivers::idle);
    }

    @Override
    public void close() {
        drivers.values().forEach(Drivers::close);
    }
}
