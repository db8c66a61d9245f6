package dev.formferry.storage.records;

import dev.formferry.model.records.Outcome;

/** What a retry topic or a dead letter holds: everything that a worker needs to take a delivery up again. */
public sealed interface StoredDelivery permits Delivery, StoredDelivery.Unreadable {
    Outcome soFar();

    StoredDelivery with(Outcome next);

    /** The bytes of a record that a worker could not read. They are kept, so that a later release can try. */
    record Unreadable(byte[] bytes, String reason, Outcome soFar) implements StoredDelivery {
        @Override
        public Unreadable with(Outcome next) {
            return new Unreadable(bytes, reason, next);
        }
    }
}
