package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.worker.mail.rendering.OutgoingMail;

/** Hands mails over, one at a time. It says what happened, and the failure policy says what follows. */
interface MailDriver extends AutoCloseable {
    /** @throws OutgoingMail.ContentFailure if an attachment cannot be read */
    RelayResponse send(Parcel parcel, MailSettings settings);

    /** What the tries since the last call cost the other side. */
    default ProbeCost takeCost() {
        return ProbeCost.NONE;
    }

    /** Called now and then while there is nothing to carry. */
    default void idle() {}

    @Override
    default void close() {}
}
