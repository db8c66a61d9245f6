package dev.formferry.worker.mail.drivers;

import dev.formferry.model.records.MailReference;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A mail, addressed to the recipients who do not have it yet.
 *
 * @param recipients the envelope
 * @param edition if above zero, the mail gets a new Message-ID, since a mailbox would otherwise drop it as a repeat
 */
public record Parcel(
        RenderedMail mail, List<String> recipients, MailReference reference, int edition, MimeEncoder encoder) {
    /** For a mail that belongs to no delivery. */
    public static Parcel of(RenderedMail mail, MimeEncoder encoder) {
        MailReference reference = new MailReference(mail.submission().id(), mail.destination(), 1);
        return new Parcel(mail, mail.addresses().recipients(List.of()), reference, 0, encoder);
    }

    public Parcel with(RenderedMail changed) {
        return new Parcel(changed, recipients, reference, edition, encoder);
    }

    Parcel onlyFor(List<String> some) {
        return new Parcel(mail, some, reference, edition, encoder);
    }

    Parcel withoutReplyTo() {
        RenderedMail.Addresses all = mail.addresses();
        return with(
                mail.with(mail.subject(), new RenderedMail.Addresses(all.from(), all.to(), all.cc(), all.bcc(), null)));
    }

    Map<String, String> headers() {
        Map<String, String> headers = mail.headers();
        headers.put(MailReference.HEADER, reference.token());
        if (edition > 0) {
            headers.computeIfPresent("Message-ID", (name, first) -> first.replace("@", "." + edition + "@"));
        }
        return headers;
    }

    /** For a provider to give back in its events. */
    Map<String, String> metadata() {
        return Map.of(MailReference.TAG, reference.token());
    }

    DurableFiles.Content mime() {
        return mime(Map.of());
    }

    DurableFiles.Content mime(Map<String, String> moreHeaders) {
        Map<String, String> headers = headers();
        headers.putAll(moreHeaders);
        return encoder.encode(mail, headers);
    }

    String sender() {
        return mail.addresses().from().address();
    }

    /** The size of the attachments before encoding. */
    long attachedBytes() {
        return mail.attachments().stream().mapToLong(StoredFile::size).sum();
    }

    /** For an API without an envelope: To, Cc and Bcc narrowed to this parcel's recipients, with at least one under To. */
    RenderedMail.Addresses listed() {
        RenderedMail.Addresses all = mail.addresses();
        Set<String> open = new HashSet<>(recipients);
        List<List<Mailbox>> lists = Stream.of(all.to(), all.cc(), all.bcc())
                .<List<Mailbox>>map(list -> list.stream()
                        .filter(one -> open.remove(one.address()))
                        .collect(Collectors.toCollection(ArrayList::new)))
                .toList();
        if (lists.get(0).isEmpty()) {
            lists.get(0).add(lists.get(lists.get(1).isEmpty() ? 2 : 1).remove(0));
        }
        return new RenderedMail.Addresses(all.from(), lists.get(0), lists.get(1), lists.get(2), all.replyTo());
    }
}
