package dev.formferry.worker.engine;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;

/** One submission on its way to one destination, with what has happened to it so far. */
public record Delivery(Submission submission, Outcome soFar) {
    public Destination destination() {
        return soFar.destination();
    }
}
