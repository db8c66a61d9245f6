package dev.formferry.model.stored;

import static dev.formferry.model.stored.RecordTypes.CANCELLATION;

import dev.formferry.model.kafka.RecordView;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.kafka.Topics;
import java.time.Instant;
import java.util.Optional;

/**
 * Tells the workers of a submission that was erased while it waited. Its own tombstone lies behind it, too late to stop it.
 *
 * @param upTo what is posted later under the same id, as an idempotency key allows, is not cancelled
 */
public record Cancellation(String id, String form, Instant upTo) {
    /** The value has the time in full, where Kafka would refuse it as a timestamp. The first release has it in the timestamp alone. */
    public static final RecordView<Instant> UP_TO = new RecordView<>(
            Topics::cancelled,
            "",
            null,
            record -> Optional.ofNullable(record.value()).map(value -> {
                Instant stamped = Instant.ofEpochMilli(record.timestamp());
                return CANCELLATION
                        .read(value)
                        .map(Cancellation::upTo)
                        .filter(stamped::isBefore)
                        .orElse(stamped);
            }));

    /** Whether a post that was received at this time is among the cancelled ones. */
    public static boolean covers(Table<Instant> cancelled, String id, Instant receivedAt) {
        return cancelled
                .get(id)
                .filter(upTo -> receivedAt.toEpochMilli() <= upTo.toEpochMilli())
                .isPresent();
    }
}
