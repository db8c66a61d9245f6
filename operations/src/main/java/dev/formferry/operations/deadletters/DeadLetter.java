package dev.formferry.operations.deadletters;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.Write;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A dead letter without its submission, so that many fit in memory. As JSON it is a row of {@code dead list}.
 *
 * @param refused the addresses that were refused, or the webhook's host
 */
public record DeadLetter(
        @JsonIgnore String key,
        @JsonIgnore int partition,
        @JsonIgnore long offset,
        String id,
        String form,
        Destination destination,
        int attempts,
        String error,
        List<String> refused,
        Instant diedAt) {
    static DeadLetter of(ConsumerRecord<String, byte[]> record, Outcome outcome) {
        return new DeadLetter(
                record.key(),
                record.partition(),
                record.offset(),
                outcome.id(),
                outcome.form(),
                outcome.destination(),
                outcome.history().count(),
                outcome.history().lastAnswer(),
                outcome.history().lastConcerned(),
                outcome.at());
    }

    public Write removal() {
        return DEAD_LETTER.remove(partition, key);
    }
}
