package dev.formferry.worker.mail.drivers;

import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sends a mail that has more recipients than a relay takes at once, and makes one response of the relay's several. */
final class Batches {
    /** The limit of SES, Postmark and Resend. It also keeps a pipelined envelope from filling the buffers both ways. */
    private static final int MOST_RECIPIENTS = 50;

    private Batches() {}

    static List<Parcel> of(Parcel parcel) {
        List<String> all = parcel.recipients();
        return IntStream.iterate(0, first -> first < all.size(), first -> first + MOST_RECIPIENTS)
                .mapToObj(first -> parcel.onlyFor(all.subList(first, Math.min(all.size(), first + MOST_RECIPIENTS))))
                .toList();
    }

    /**
     * An API without an envelope needs a recipient under To. A batch of only blind copies is split into single mails,
     * since otherwise all of them would see the recipient under To.
     */
    static List<Parcel> withoutEnvelope(Parcel parcel) {
        RenderedMail.Addresses all = parcel.mail().addresses();
        List<String> shown = Stream.concat(all.to().stream(), all.cc().stream())
                .map(Mailbox::address)
                .toList();
        return of(parcel).stream()
                .flatMap(batch -> batch.recipients().stream().anyMatch(shown::contains)
                        ? Stream.of(batch)
                        : batch.recipients().stream().map(blind -> batch.onlyFor(List.of(blind))))
                .toList();
    }

    /**
     * Sends the batches, and stops at a failure that is not the recipients' own. If some recipients have the mail by then,
     * they must be recorded. So the rest wait for the next attempt, in which the failure policy judges that failure.
     */
    static RelayResponse send(List<Parcel> batches, Function<Parcel, RelayResponse> relay) {
        String answer = "";
        List<String> reached = new ArrayList<>();
        List<Reply> refusals = new ArrayList<>();
        for (Parcel batch : batches) {
            RelayResponse response;
            try {
                response = relay.apply(batch);
            } catch (MimeEncoder.ContentFailure unreadable) {
                if (reached.isEmpty()) {
                    throw unreadable;
                }
                refusals.add(leftForLater(reached, "an uploaded file cannot be read: " + unreadable.getMessage()));
                break;
            }
            if (response instanceof RelayResponse.Accepted accepted) {
                answer = accepted.answer();
                reached.addAll(accepted.reached());
                refusals.addAll(accepted.refusals());
            } else if (response instanceof RelayResponse.Failed failed
                    && failed.replies().stream().allMatch(Batches::isTheRecipientsOwn)) {
                refusals.addAll(failed.replies());
            } else if (reached.isEmpty()) {
                return response;
            } else {
                refusals.add(leftForLater(reached, reasonOf(response)));
                break;
            }
        }
        return reached.isEmpty() && !refusals.isEmpty()
                ? new RelayResponse.Failed(refusals)
                : new RelayResponse.Accepted(answer, reached, refusals);
    }

    private static boolean isTheRecipientsOwn(Reply reply) {
        Fault fault = Fault.of(reply);
        return fault == Fault.RECIPIENT || (fault == Fault.TEMPORARY && reply.stage() == Reply.Stage.RECIPIENT);
    }

    private static Reply leftForLater(List<String> reached, String reason) {
        return Reply.of(
                Fault.TEMPORARY, "taken for " + Text.count(reached.size(), "recipient") + ", and then: " + reason);
    }

    private static String reasonOf(RelayResponse failure) {
        if (failure instanceof RelayResponse.Failed failed) {
            return failed.replies().get(0).toString();
        }
        return failure instanceof RelayResponse.Broken broken
                ? broken.reason()
                : ((RelayResponse.Unreachable) failure).reason();
    }
}
