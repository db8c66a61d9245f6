package dev.formferry.worker.mail.drivers;

import dev.formferry.model.records.History;
import org.jspecify.annotations.Nullable;

/** A relay's refusal, and what it refused.
 *
 * @param fault where a provider has said by a code what SMTP says in words
 */
public record Reply(
        Stage stage,
        int code,
        String text,
        @Nullable String recipient,
        @Nullable Fault fault) {
    public Reply(Stage stage, int code, String text, @Nullable String recipient) {
        this(stage, code, text, recipient, null);
    }

    /** A refusal of the whole mail, for a driver that has no SMTP stages. */
    public static Reply of(Fault fault, String text) {
        return new Reply(Stage.MESSAGE, 554, text, null, fault);
    }

    public static Reply of(Fault fault, String text, String recipient) {
        return new Reply(Stage.RECIPIENT, 550, text, recipient, fault);
    }

    public enum Stage {
        SENDER,
        RECIPIENT,
        /** The command, before any of the mail has been sent. */
        DATA,
        MESSAGE
    }

    @Override
    public String toString() {
        return recipient == null ? text : History.concerning(text, recipient);
    }
}
