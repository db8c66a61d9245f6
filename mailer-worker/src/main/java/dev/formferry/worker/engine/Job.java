package dev.formferry.worker.engine;

import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import java.time.Instant;

/** One step of one delivery, and the record that it came from. */
public record Job(PartitionCursor cursor, long offset, Instant takenAt, Outcome soFar, Work work) {
    /** The place that it calls. */
    public String target() {
        return soFar.form() + "/" + soFar.destination();
    }

    public sealed interface Work {}

    public record Send(Submission submission) implements Work {}

    /** The record could not be read. Its bytes go into a dead letter, so that a later release can try. */
    public record Bury(byte[] bytes, String reason) implements Work {}
}
