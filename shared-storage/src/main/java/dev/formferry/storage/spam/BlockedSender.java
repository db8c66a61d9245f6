package dev.formferry.storage.spam;

import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;

/**
 * A sender whom a form's owner has blocked. It outlives the post that it was made from, and holds no address.
 */
public record BlockedSender(Instant at) {

    /** Under {@link #key}. */
    public static final RecordType<BlockedSender> TYPE = RecordKind.BLOCKED_SENDER.memo(BlockedSender.class);

    /** The digest is equal for all spellings of one address, and differs from form to form. */
    public static String digest(String form, String address) {
        return Digests.name("sender", form, Mailbox.inboxOf(address));
    }

    public static String key(String form, String digest) {
        return form + "/" + digest;
    }

    public static String keyOfAddress(String form, String address) {
        return key(form, digest(form, address));
    }
}
