package dev.formferry.worker.engine;

import static dev.formferry.model.stored.RecordTypes.DEAD_LETTER;
import static dev.formferry.model.stored.RecordTypes.OUTCOME;
import static dev.formferry.model.stored.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.RecordView;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.stored.Delivery;
import dev.formferry.model.stored.RecordTypes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds deliveries that are owed and have no record in a retry topic, because it expired or its topic was deleted, and
 * writes one from {@code submissions} and {@code outcomes}. It reads a whole partition, and keeps only what is unfinished.
 */
record LostRetries(Channel channel, KafkaClients clients, TopicReader reader, RecordWriter writer) {
    private static final Logger log = LoggerFactory.getLogger(LostRetries.class);

    /** @param ends of the partition in each of its topics */
    void bringBack(AssignedPartition partition, Map<String, Long> ends) {
        int number = partition.number();
        // In the order in which a replay or a discard undoes them, so that one under way is never taken for a loss.
        Table<Long> letters = snapshot(DEAD_LETTER.view((record, letter) -> record.offset()), number);
        // Dead ones too: without its letter, one has been replayed.
        Map<String, Outcome> owed = snapshot(
                        OUTCOME.view((record, outcome) -> outcome.destination().channel() == channel
                                        && !outcome.state().isFinal()
                                ? outcome
                                : null),
                        number)
                .all();
        owed.values().removeIf(outcome -> letters.get(outcome.deadKey()).isPresent());
        if (!owed.isEmpty()) {
            dropScheduled(partition, owed);
        }
        if (owed.isEmpty()) {
            return;
        }
        Map<String, List<Outcome>> byId = owed.values().stream().collect(groupingBy(Outcome::id));
        // Only where they are, so that memory does not follow their size. One that was erased is not among them.
        Set<Long> current = snapshot(
                        SUBMISSION.view(
                                (record, submission) -> byId.containsKey(record.key()) ? record.offset() : null),
                        number)
                .values()
                .collect(toSet());
        reader.read(Map.of(new TopicPartition(clients.cluster().topics().submissions(), number), 0L), record -> {
            if (current.contains(record.offset())) {
                SUBMISSION
                        .read(record.value())
                        .ifPresent(submission -> byId.getOrDefault(record.key(), List.of())
                                .forEach(outcome -> schedule(submission, outcome.within(ends), number)));
            }
        });
    }

    private void dropScheduled(AssignedPartition partition, Map<String, Outcome> owed) {
        Map<TopicPartition, Long> from = partition.cursors().stream()
                .filter(cursor -> !cursor.isFresh())
                .collect(toMap(PartitionCursor::source, PartitionCursor::firstUnfinished));
        reader.read(
                from,
                record -> OUTCOME.read(record.value())
                        .ifPresent(scheduled -> owed.computeIfPresent(
                                scheduled.key(), (key, last) -> scheduled.step() >= last.step() ? null : last)));
    }

    private void schedule(Submission submission, Outcome last, int number) {
        Outcome soFar = last.state() == State.DEAD ? last.replayed(last.at()) : last;
        writer.write(RecordTypes.retry(channel, Topics.REPLAY_TIER)
                .put(number, submission.id(), new Delivery(submission, soFar)));
        log.warn(
                "{} ({}) to {} had lost its place in the retry topics, and is tried now.",
                last.id(),
                last.form(),
                last.destination());
    }

    private <V> Table<V> snapshot(RecordView<V> view, int number) {
        return Tables.snapshot(clients, view.inPartition(number));
    }
}
