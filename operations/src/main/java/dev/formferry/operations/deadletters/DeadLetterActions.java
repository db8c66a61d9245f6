package dev.formferry.operations.deadletters;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.StoredDelivery;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;

/**
 * Replay and discard. Each writes a letter's next step before the tombstone that removes it, so an interruption loses
 * nothing, and workers skip a step that they get twice.
 */
public final class DeadLetterActions {
    private static final int BATCH = 200;

    private final DeadLetters deadLetters;
    private final RecordWriter writer;
    private final Clock clock;

    public DeadLetterActions(DeadLetters deadLetters, RecordWriter writer, Clock clock) {
        this.deadLetters = deadLetters;
        this.writer = writer;
        this.clock = clock;
    }

    /**
     * Replays only the given letters. A delivery that dies again meanwhile is a new letter, so a replay cannot loop.
     *
     * @param progress told how many are done so far
     * @return how many this call replayed; a concurrent call may have taken some of the letters
     */
    public int replay(List<DeadLetter> letters, IntConsumer progress) {
        return process(letters, this::replayed, progress);
    }

    public int discard(List<DeadLetter> letters, IntConsumer progress) {
        return process(letters, this::discarded, progress);
    }

    /** The record that makes a worker take up a delivery at once, behind fresh mail. */
    public Write reentry(Delivery delivery, int partition) {
        Delivery replayed = delivery.with(delivery.soFar().replayed(clock.instant()));
        return replayTier(delivery.destination())
                .put(partition, delivery.submission().id(), replayed);
    }

    private List<Write> discarded(DeadLetter letter, StoredDelivery stored) {
        Outcome outcome = stored.soFar().discarded(clock.instant());
        return List.of(OUTCOME.put(letter.partition(), outcome.key(), outcome));
    }

    private List<Write> replayed(DeadLetter letter, StoredDelivery stored) {
        if (stored instanceof Delivery delivery) {
            return List.of(reentry(delivery, letter.partition()));
        }
        byte[] bytes = ((StoredDelivery.Unreadable) stored).bytes();
        // If this release can read it as a fresh submission, each of its deliveries goes to its own channel.
        return SUBMISSION
                .read(bytes)
                .filter(fresh -> fresh.spam() == null && OUTCOME.read(bytes).isEmpty())
                .map(fresh -> fresh.deliveries().stream()
                        .map(queued -> reentry(new Delivery(fresh, queued), letter.partition()))
                        .toList())
                .orElseGet(() ->
                        List.of(replayTier(letter.destination()).putBytes(letter.partition(), letter.id(), bytes)));
    }

    private static RecordType<StoredDelivery> replayTier(Destination destination) {
        return RecordTypes.retry(destination.channel(), Topics.REPLAY_TIER);
    }

    private int process(
            List<DeadLetter> letters,
            BiFunction<DeadLetter, StoredDelivery, List<Write>> nextStep,
            IntConsumer progress) {
        if (letters.isEmpty()) {
            return 0;
        }
        Map<DeadLetter, StoredDelivery> batch = new LinkedHashMap<>();
        AtomicInteger done = new AtomicInteger();
        Runnable flush = () -> {
            // Check for each batch which letters are still dead, since workers recognise a repeated replay only for
            // some minutes.
            Set<String> stillDead = deadLetters.stillDead(
                    batch.keySet().stream().map(DeadLetter::key).toList());
            batch.keySet().removeIf(letter -> !stillDead.contains(letter.key()));
            writer.write(batch.entrySet().stream()
                    .flatMap(letter -> nextStep.apply(letter.getKey(), letter.getValue()).stream())
                    .toList());
            writer.write(batch.keySet().stream().map(DeadLetter::removal).toList());
            progress.accept(done.addAndGet(batch.size()));
            batch.clear();
        };
        deadLetters.open(letters, (letter, stored) -> {
            batch.put(letter, stored);
            if (batch.size() == BATCH) {
                flush.run();
            }
        });
        flush.run();
        return done.get();
    }
}
