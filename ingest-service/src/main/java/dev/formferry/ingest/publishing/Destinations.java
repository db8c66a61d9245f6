package dev.formferry.ingest.publishing;

import dev.formferry.ingest.claims.Claims;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;

/** Chooses where a submission goes. It is fixed here, so a destination added later gets no old submissions. */
@Component
public record Destinations(Claims claims) {

    /** Spam has its destinations too, for when it is released, but never an auto-reply. */
    public List<Destination> of(PendingSubmission pending, boolean spam) {
        FormSettings form = pending.context().settings();
        List<Destination> destinations = new ArrayList<>();
        if (!form.to().isEmpty()) {
            destinations.add(Destination.OWNER);
        }
        FormSettings.AutoReply reply = form.autoReply();
        if (reply != null && !spam && tryReserveReply(pending, reply.perDay())) {
            destinations.add(Destination.AUTO_REPLY);
        }
        destinations.addAll(Webhook.destinations(form.webhooks()));
        return destinations;
    }

    /** An address has so many places, each taken for a day. */
    private boolean tryReserveReply(PendingSubmission pending, int perDay) {
        return pending.post()
                .statedReplyTo()
                .flatMap(Mailbox::sendable)
                .map(Destinations::mailboxOf)
                .filter(mailbox -> IntStream.range(0, perDay)
                        .anyMatch(place -> claims.take(
                                Digests.name("auto-reply", mailbox, String.valueOf(place)),
                                pending.id(),
                                Duration.ofDays(1))))
                .isPresent();
    }

    /** Without the tags, dots and quotes by which one mailbox has endless addresses. */
    private static String mailboxOf(String address) {
        int at = address.lastIndexOf('@');
        return (address.substring(0, at).replaceAll("\\+.*|[.\"\\\\]", "") + address.substring(at))
                .toLowerCase(Locale.ROOT);
    }
}
