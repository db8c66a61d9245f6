package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import java.util.List;

/** Hands mails over, one at a time. It says what happened, and the failure policy says what follows. */
interface MailDriver extends AutoCloseable {
    /** @throws MimeEncoder.ContentFailure if an attachment cannot be read */
    RelayResponse send(Parcel parcel, MailSettings settings);

    /** Splits the mail into the batches that this driver can hand over. */
    default List<Parcel> batchesOf(Parcel parcel) {
        return List.of(parcel);
    }

    /** What the tries since the last call cost the other side. */
    default TrialCost takeCost() {
        return TrialCost.NONE;
    }

    /** Called now and then while there is nothing to carry. */
    default void idle() {}

    @Override
    default void close() {}
}
