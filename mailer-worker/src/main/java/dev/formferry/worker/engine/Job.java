package dev.formferry.worker.engine;

import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.StoredDelivery;
import java.time.Instant;

/** One step of one delivery, and the record that it came from. */
record Job(PartitionCursor cursor, long offset, Instant takenAt, StoredDelivery delivery) {
    Outcome soFar() {
        return delivery.soFar();
    }

    /** Identifies the form's destination to which this job sends. */
    String target() {
        return soFar().form() + "/" + soFar().destination();
    }
}
