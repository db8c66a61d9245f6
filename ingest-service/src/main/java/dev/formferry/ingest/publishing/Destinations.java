package dev.formferry.ingest.publishing;

import dev.formferry.ingest.form.Dispatch;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormMail;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Mailbox;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.springframework.stereotype.Component;

/** Chooses where a submission goes. It is fixed here, so a destination added later gets no old submissions. */
@Component
public final class Destinations {
    private final ReplyAllowance replies;

    Destinations(ReplyAllowance replies) {
        this.replies = replies;
    }

    /** Spam has its destinations too, for when it is released, but never an auto-reply. */
    public Dispatch of(PendingSubmission pending, boolean spam) {
        FormSettings form = pending.form();
        List<Destination> destinations = new ArrayList<>();
        if (!form.mail().to().isEmpty()) {
            destinations.add(Destination.OWNER);
        }
        FormMail.AutoReply reply = spam ? null : form.mail().autoReply();
        String visitor = reply == null
                ? null
                : pending.post().statedReplyTo().flatMap(Mailbox::sendable).orElse(null);
        String noAutoReply = null;
        if (reply != null && visitor != null) {
            noAutoReply =
                    replies.reserve(pending, reply.perDay(), mailboxOf(visitor)).orElse(null);
            if (noAutoReply == null) {
                destinations.add(Destination.AUTO_REPLY);
            }
        }
        destinations.addAll(Webhook.destinations(form.mail().webhooks()));
        return new Dispatch(destinations, noAutoReply);
    }

    /** For a post that was refused after all. A visitor who tries again and again must not use up the form's day. */
    public void giveBack(PendingSubmission pending, Dispatch dispatch) {
        if (dispatch.destinations().contains(Destination.AUTO_REPLY)) {
            replies.giveBack(pending);
        }
    }

    /** Without the tags, dots and quotes by which one mailbox has endless addresses. */
    private static String mailboxOf(String address) {
        int at = address.lastIndexOf('@');
        return (address.substring(0, at).replaceAll("\\+.*|[.\"\\\\]", "") + address.substring(at))
                .toLowerCase(Locale.ROOT);
    }
}
