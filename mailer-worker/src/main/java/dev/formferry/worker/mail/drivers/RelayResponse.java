package dev.formferry.worker.mail.drivers;

import java.util.List;

/** What the relay did with one mail, before the failure policy has judged it. */
public sealed interface RelayResponse {
    /** The relay took the mail, for all recipients or for some. */
    record Accepted(String answer, List<String> reached, List<Reply> refusals) implements RelayResponse {}

    /** The relay said no, and nobody got the mail. */
    record Failed(List<Reply> replies) implements RelayResponse {}

    /** The connection ended or fell silent on the way. */
    record Broken(Reply.Stage stage, boolean timedOut, String reason) implements RelayResponse {}

    /** There was no connection, greeting, TLS or login to begin with. */
    record Unreachable(String reason) implements RelayResponse {}

    static RelayResponse refused(Fault fault, String text) {
        return new Failed(List.of(Reply.of(fault, text)));
    }

    /** Taken for all the recipients whom these refusals do not name. */
    static RelayResponse taken(String answer, List<String> recipients, List<Reply> refusals) {
        List<String> reached = recipients.stream()
                .filter(recipient ->
                        refusals.stream().noneMatch(refusal -> recipient.equalsIgnoreCase(refusal.recipient())))
                .toList();
        return reached.isEmpty() && !refusals.isEmpty()
                ? new Failed(refusals)
                : new Accepted(answer, reached, refusals);
    }
}
