package dev.formferry.operations.audit;

import dev.formferry.model.records.Trouble;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The audit's latest finding that Kafka no longer has something that it acknowledged. No repair can undo that, so the
 * trouble stands until an operator dismisses it.
 *
 * @param topics those that have lost records, since the last dismissal
 * @param rewritten when a log that the console's index follows was last found changed, if ever
 */
public record RecordsLost(
        Instant at,
        List<String> topics,
        boolean dismissed,
        @Nullable Instant rewritten) {
    public static final RecordType<RecordsLost> TYPE = RecordKind.RECORDS_LOST.memo(RecordsLost.class);

    public static Optional<RecordsLost> latest(Tables tables) {
        return tables.of(TYPE).current().get(RecordType.ONLY);
    }

    /** Returns whether there was a trouble to dismiss. */
    public static boolean dismiss(Tables tables, RecordWriter writer) {
        Optional<RecordsLost> standing = latest(tables).filter(lost -> !lost.dismissed);
        standing.ifPresent(lost ->
                writer.write(TYPE.put(RecordType.ONLY, new RecordsLost(lost.at, lost.topics, true, lost.rewritten))));
        return standing.isPresent();
    }

    public Optional<Trouble> trouble() {
        String text = "Kafka has lost records that it had acknowledged, in " + String.join(", ", topics) + " (found "
                + at.truncatedTo(ChronoUnit.SECONDS)
                + "). What Kafka still has is being sent. Check the broker's disk, then run \"formferry audit --dismiss\".";
        return dismissed ? Optional.empty() : Optional.of(new Trouble(Trouble.Kind.RECORDS_LOST, text));
    }
}
