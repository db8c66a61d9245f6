package dev.formferry.ingest.publishing;

import dev.formferry.ingest.claims.Claims;
import dev.formferry.ingest.form.Dispatch;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Claim;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;

/** Chooses where a submission goes. It is fixed here, so a destination added later gets no old submissions. */
@Component
public record Destinations(Claims claims) {

    private static final Duration DAY = Duration.ofDays(1);

    /** Spam has its destinations too, for when it is released, but never an auto-reply. */
    public Dispatch of(PendingSubmission pending, boolean spam) {
        FormSettings form = pending.context().settings();
        List<Destination> destinations = new ArrayList<>();
        if (!form.to().isEmpty()) {
            destinations.add(Destination.OWNER);
        }
        FormSettings.AutoReply reply = spam ? null : form.autoReply();
        String visitor = reply == null
                ? null
                : pending.post().statedReplyTo().flatMap(Mailbox::sendable).orElse(null);
        String noAutoReply = null;
        if (reply != null && visitor != null) {
            noAutoReply = reserveReply(pending, reply, mailboxOf(visitor)).orElse(null);
            if (noAutoReply == null) {
                destinations.add(Destination.AUTO_REPLY);
            }
        }
        destinations.addAll(Webhook.destinations(form.webhooks()));
        return new Dispatch(destinations, noAutoReply);
    }

    /** An address has so many places and so has the form, each taken for a day. Returns why there was none. */
    private Optional<String> reserveReply(PendingSubmission pending, FormSettings.AutoReply reply, String mailbox) {
        Integer most = reply.maxPerDay();
        String ofForm = placesOfForm(pending);
        // Asked first, so that a flood past the form's limit writes no claim for each of its victims.
        if (most != null && !claims.hasPlace(ofForm, most, pending.id())) {
            return Optional.of(limitOfForm(most));
        }
        if (IntStream.range(0, reply.perDay())
                .noneMatch(place ->
                        claims.take(Digests.name("auto-reply", mailbox, String.valueOf(place)), pending.id(), DAY))) {
            return Optional.of(
                    "this address had reached its limit of " + reply.perDay() + " in 24 hours (auto-reply.per-day)");
        }
        return most == null || claims.takePlace(ofForm, most, pending.id(), DAY)
                ? Optional.empty()
                : Optional.of(limitOfForm(most));
    }

    /** For a post that was refused after all. A visitor who tries again and again must not use up the form's day. */
    public void giveBack(PendingSubmission pending, Dispatch dispatch) {
        if (dispatch.destinations().contains(Destination.AUTO_REPLY)) {
            claims.withdraw(new Claim(placesOfForm(pending), pending.id(), pending.now()));
        }
    }

    private static String placesOfForm(PendingSubmission pending) {
        return Digests.name("auto-replies", pending.context().key());
    }

    private static String limitOfForm(int most) {
        return "the form had reached its limit of " + most + " in 24 hours (auto-reply.max-per-day)";
    }

    /** Without the tags, dots and quotes by which one mailbox has endless addresses. */
    private static String mailboxOf(String address) {
        int at = address.lastIndexOf('@');
        return (address.substring(0, at).replaceAll("\\+.*|[.\"\\\\]", "") + address.substring(at))
                .toLowerCase(Locale.ROOT);
    }
}
