package dev.formferry.storage.records;

import java.time.Instant;
import java.util.List;

/**
 * Lets one probe in at the public port. The leading worker leaves it in Kafka and posts its id, and ingest exchanges it for a
 * {@link Notice}. So a probe is never a submission, and no inbox, export or count has to leave it out.
 *
 * @param id random, so that no stranger can have a probe sent
 */
public record ProbeTicket(String id, String to, String subject, Instant until) {
    public static final RecordType<ProbeTicket> TYPE = RecordKind.PROBE_TICKET.memo(ProbeTicket.class);

    /** The path is under {@code /f/}, since a proxy may forward nothing else. No form's name begins with an underscore. */
    public static final String PATH = "/f/_probe";

    /** This text distinguishes ingest's answer from the answer of some other server at the public address. */
    public static final String ANSWER = "The probe is on its way.";

    public String noticeKey() {
        return "probe/" + id;
    }

    public Notice notice() {
        String text =
                "Formferry sent this mail to find out whether its mail reaches an inbox. It removes the mail from this mailbox by itself.";
        return new Notice(List.of(to), subject, text, until);
    }
}
