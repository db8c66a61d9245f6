package dev.formferry.console.operations;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.deadletters.DeadLetterActions;
import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.deadletters.Selection;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.status.Reports;
import dev.formferry.model.text.Mailbox;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.springframework.stereotype.Component;

/** The operations behind both the pages and the API. Each returns once the console shows its effect. */
@Component
public record Operations(
        Platform platform,
        DeadLetters deadLetters,
        Submissions submissions,
        Indexer indexer,
        DeadLetterActions actions,
        RecordWriter writer,
        Erasure erasure) {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    public static final class NotFound extends RuntimeException {
        public NotFound() {
            super("There is no such submission. It may have been erased.");
        }
    }

    /** For a reader who may have just posted. A console that is behind, or cut off from Kafka, shows what it has. */
    public void refresh() {
        indexer.awaitCurrent(Duration.ofSeconds(2));
    }

    public Indexed find(String id) {
        refresh();
        return submissions.find(id).orElseThrow(NotFound::new);
    }

    /** For a part of a submission that is on the screen: it waits for the index only if that does not have it. */
    public Indexed findShown(String id) {
        return submissions.find(id).orElseGet(() -> find(id));
    }

    /** Has the workers try now whatever is paused, held or waiting for a retry. */
    public void retry() {
        if (!platform.kafka().isUp()) {
            throw new Problem("Workers are told through Kafka, which does not answer.");
        }
        writer.write(List.of(Reports.retryRequest(
                platform.cluster().topics(), platform.clock().instant())));
    }

    /** Releases spam, or sends again what is dead. Returns whether there was anything to do. */
    public synchronized boolean replay(String id) {
        requireCurrent();
        Indexed row = submissions.find(id).orElseThrow(NotFound::new);
        if (row.submission().spam() == null) {
            return actions.replay(deadLetters.find(Selection.of(id)), done -> {}) > 0;
        }
        // One record under the same key replaces the spam, so a release is never half done.

        writer.write(List.of(new ProducerRecord<>(
                platform.cluster().topics().submissions(),
                row.partition(),
                id,
                Envelope.of(row.submission().released()).toBytes())));
        refresh();
        return true;
    }

    public synchronized void erase(String id) {
        requireCurrent();
        erase(List.of(submissions.find(id).orElseThrow(NotFound::new)));
    }

    public synchronized int eraseFrom(String address) {
        List<Indexed> rows = from(address);
        erase(rows);
        return rows.size();
    }

    /** Asked here and not by the caller, so that no release can come between the question and the erasure. */
    synchronized int eraseFinished(String form, Instant before, int limit) {
        requireCurrent();
        List<Indexed> rows = submissions.finishedBefore(form, before, limit);
        erase(rows);
        return rows.size();
    }

    /** The submissions in which this address is the reply address or the whole value of a field. */
    public List<Indexed> from(String typed) {
        String address =
                Mailbox.typedAs(typed).orElseThrow(() -> new Filter.BadRequest("That is not an e-mail address."));
        requireCurrent();
        // Only the part before the @, since a domain has two spellings; and every row if that has no word to look for.
        String local = address.substring(0, address.lastIndexOf('@'));
        String wanted = Mailbox.canonical(address);
        List<Indexed> found = new ArrayList<>();
        Filter narrowed = Filter.text(local.codePoints().anyMatch(Character::isLetterOrDigit) ? local : "");
        submissions.forEach(narrowed, row -> {
            Stream<String> values = Stream.concat(
                    Stream.ofNullable(row.submission().hints().replyTo()),
                    row.submission().fields().stream().flatMap(field -> field.values().stream()));
            if (values.anyMatch(value -> Mailbox.typedAs(value)
                    .map(Mailbox::canonical)
                    .filter(wanted::equals)
                    .isPresent())) {
                found.add(row);
            }
        });
        return found;
    }

    private void erase(List<Indexed> rows) {
        if (!rows.isEmpty()) {
            erasure.erase(rows);
            indexer.awaitCurrent(PATIENCE);
        }
    }

    private void requireCurrent() {
        if (!indexer.awaitCurrent(PATIENCE)) {
            throw new Problem(
                    "The console cannot catch up with Kafka right now, so nothing was changed. Try again in a moment.");
        }
    }
}
