package dev.formferry.storage.records;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import java.util.List;

/** One submission on its way to one destination, with what has happened to it so far. */
public record Delivery(Submission submission, Outcome soFar) implements StoredDelivery {
    /** The deliveries that a record of {@code submissions} or of a retry topic calls for. Spam calls for none. */
    public static List<Delivery> owedBy(byte[] value) throws UnreadableRecord {
        Envelope envelope = Envelope.read(value);
        Submission submission = envelope.submission();
        if (submission == null) {
            throw new UnreadableRecord("The record holds no submission");
        }
        if (envelope.outcome() != null) {
            return List.of(new Delivery(submission, envelope.outcome()));
        }
        return submission.owedDeliveries().stream()
                .map(queued -> new Delivery(submission, queued))
                .toList();
    }

    public Destination destination() {
        return soFar.destination();
    }

    @Override
    public Delivery with(Outcome next) {
        return new Delivery(submission, next);
    }
}
