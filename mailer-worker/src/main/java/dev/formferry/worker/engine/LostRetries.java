package dev.formferry.worker.engine;

import static dev.formferry.model.stored.RecordTypes.OUTCOME;
import static dev.formferry.model.stored.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.stored.Delivery;
import dev.formferry.model.stored.RecordTypes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds deliveries that are owed and have no record in a retry topic, because it expired or its topic was deleted, and
 * writes one from {@code submissions} and {@code outcomes}. It reads a whole partition, and keeps only what is unfinished.
 */
record LostRetries(Channel channel, Topics topics, TopicReader reader, RecordWriter writer) {
    private static final Logger log = LoggerFactory.getLogger(LostRetries.class);

    /** @param ends of the partition in each of its topics */
    void bringBack(AssignedPartition partition, Map<String, Long> ends) {
        int number = partition.number();
        // In the order in which a replay or a discard undoes them, so that one under way is never taken for a loss.
        Set<String> letters = deadLetters(number);
        Map<String, Outcome> owed = unfinished(number);
        owed.values().removeIf(outcome -> letters.contains(outcome.deadKey()));
        if (!owed.isEmpty()) {
            dropScheduled(partition, owed);
        }
        if (owed.isEmpty()) {
            return;
        }
        Map<String, List<Outcome>> byId = owed.values().stream().collect(groupingBy(Outcome::id));
        Set<Long> current = currentOffsets(number, byId.keySet());
        read(topics.submissions(), number, record -> {
            if (current.contains(record.offset())) {
                SUBMISSION
                        .read(record.value())
                        .ifPresent(submission -> byId.getOrDefault(record.key(), List.of())
                                .forEach(outcome -> schedule(submission, outcome.within(ends), number)));
            }
        });
    }

    private Set<String> deadLetters(int number) {
        Set<String> keys = new HashSet<>();
        read(topics.dead(), number, record -> {
            if (record.value() == null) {
                keys.remove(record.key());
            } else {
                keys.add(record.key());
            }
        });
        return keys;
    }

    /** Dead ones too: without its letter, one has been replayed. */
    private Map<String, Outcome> unfinished(int number) {
        Map<String, Outcome> unfinished = new HashMap<>();
        read(
                topics.outcomes(),
                number,
                record -> outcomeIn(record)
                        .filter(outcome -> outcome.destination().channel() == channel)
                        .ifPresent(outcome -> unfinished.compute(
                                outcome.key(), (key, earlier) -> outcome.state().isFinal() ? null : outcome)));
        return unfinished;
    }

    private void dropScheduled(AssignedPartition partition, Map<String, Outcome> owed) {
        Map<TopicPartition, Long> from = partition.cursors().stream()
                .filter(cursor -> !cursor.isFresh())
                .collect(toMap(PartitionCursor::source, PartitionCursor::firstUnfinished));
        reader.read(
                from,
                record -> outcomeIn(record)
                        .ifPresent(scheduled -> owed.computeIfPresent(
                                scheduled.key(), (key, last) -> scheduled.step() >= last.step() ? null : last)));
    }

    /** Where the last record of each of these ids is. For one that was erased, that is its tombstone. */
    private Set<Long> currentOffsets(int number, Set<String> ids) {
        Map<String, Long> offsets = new HashMap<>();
        read(topics.submissions(), number, record -> {
            if (ids.contains(record.key())) {
                offsets.put(record.key(), record.offset());
            }
        });
        return Set.copyOf(offsets.values());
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

    private void read(String topic, int number, TopicReader.Visitor visitor) {
        reader.read(Map.of(new TopicPartition(topic, number), 0L), visitor);
    }

    private static Optional<Outcome> outcomeIn(ConsumerRecord<String, byte[]> record) {
        return OUTCOME.read(record.value());
    }
}
