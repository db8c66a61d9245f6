package dev.formferry.storage.records;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;

import java.time.Instant;
import java.util.Optional;

/**
 * Tells the workers that a submission was erased while it waited. The submission's tombstone cannot stop the delivery,
 * since a worker reads the tombstone only after the submission.
 *
 * @param upTo what is posted later under the same id, as an idempotency key allows, is not cancelled
 */
public record Cancellation(String id, String form, Instant upTo) {
    /**
     * Takes the later of the times in the value and in the record's timestamp. The value has the true time even where
     * Kafka would refuse it as a timestamp. Records of the first release have the time in the timestamp alone.
     */
    public static final RecordView<Instant> UP_TO = new RecordView<>(
            Topics::cancelled,
            "",
            record -> Optional.ofNullable(record.value()).map(value -> {
                Instant stamped = Instant.ofEpochMilli(record.timestamp());
                return CANCELLATION
                        .read(value)
                        .map(Cancellation::upTo)
                        .filter(stamped::isBefore)
                        .orElse(stamped);
            }));

    /** Whether a post that was received at this time is cancelled, given its id's entry in {@link #UP_TO}. */
    public static boolean covers(Optional<Instant> cancelled, Instant receivedAt) {
        return cancelled.isPresent()
                && receivedAt.toEpochMilli() <= cancelled.get().toEpochMilli();
    }
}
