package dev.formferry.worker.mail;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mail as text, before it is encoded. */
record Letter(
        Submission submission,
        Destination destination,
        Addresses addresses,
        String subject,
        String text,
        String html,
        List<StoredFile> attachments) {

    record Addresses(
            Mailbox from,
            List<Mailbox> to,
            List<Mailbox> cc,
            List<Mailbox> bcc,
            @Nullable Mailbox replyTo) {
        /** Each address once, without those who already have their copy. */
        List<String> recipients(List<String> reached) {
            Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
            seen.addAll(reached);
            return Stream.of(to, cc, bcc)
                    .flatMap(List::stream)
                    .map(Mailbox::address)
                    .filter(seen::add)
                    .toList();
        }
    }
}
