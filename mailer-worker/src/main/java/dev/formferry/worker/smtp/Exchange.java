package dev.formferry.worker.smtp;

import java.util.List;

/** How one SMTP transaction ended, before anyone has judged it. */
public sealed interface Exchange {
    /** The relay took the mail, for all recipients or for some. */
    record Accepted(String answer, List<String> reached, List<Reply> refusals) implements Exchange {}

    /** The relay said no, and nobody got the mail. */
    record Failed(List<Reply> replies) implements Exchange {}

    /** The connection ended or fell silent on the way. */
    record Broken(Reply.Stage stage, boolean timedOut, String reason) implements Exchange {}

    /** There was no connection, greeting, TLS or login to begin with. */
    record Unreachable(String reason) implements Exchange {}
}
