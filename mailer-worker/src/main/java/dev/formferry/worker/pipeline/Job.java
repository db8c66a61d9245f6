package dev.formferry.worker.pipeline;

import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;

/** One step of one delivery, and the record that it came from. */
record Job(Lane lane, long offset, Outcome soFar, Work work) {
    /** The place that it calls. */
    String target() {
        return soFar.form() + "/" + soFar.destination();
    }

    sealed interface Work {}

    record Send(Submission submission) implements Work {}

    /** The record could not be read. Its bytes go into a dead letter, so that a later release can try. */
    record Bury(byte[] bytes, String reason) implements Work {}
}
