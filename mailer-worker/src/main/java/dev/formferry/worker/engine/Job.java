package dev.formferry.worker.engine;

import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.Lane;
import dev.formferry.storage.records.StoredDelivery;
import dev.formferry.storage.records.Stretch;
import java.time.Instant;

/**
 * One step of one delivery, and the record that it came from.
 *
 * @param place the record's lane, offset and time
 * @param bytes the record's size
 */
record Job(PartitionCursor cursor, Stretch place, int bytes, Instant takenAt, StoredDelivery delivery) {

    Outcome soFar() {
        return delivery.soFar();
    }

    Lane lane() {
        return place.lane();
    }

    boolean isFresh() {
        return cursor.isFresh();
    }
}
