package dev.formferry.console.operations;

import static dev.formferry.model.stored.RecordTypes.CORRECTION;
import static dev.formferry.model.stored.RecordTypes.RETRY_REQUEST;
import static dev.formferry.model.stored.RecordTypes.SUBMISSION;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.SpamMark;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.deadletters.DeadLetterActions;
import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.deadletters.Selection;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.kafka.Write;
import dev.formferry.model.records.Correction;
import dev.formferry.model.stored.RetryRequest;
import dev.formferry.model.text.Mailbox;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The operations behind both the pages and the API. Each returns once the console shows its effect. */
@Component
public record Operations(
        Topics topics,
        KafkaWatch kafka,
        Clock clock,
        DeadLetters deadLetters,
        Submissions submissions,
        Indexer indexer,
        DeadLetterActions actions,
        RecordWriter writer,
        Erasure erasure) {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    public static final class NotFound extends RuntimeException {
        public NotFound() {
            this("There is no such submission. It may have been erased.");
        }

        public NotFound(String message) {
            super(message);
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
        if (!kafka.isUp()) {
            throw new Problem("Workers are told through Kafka, which does not answer.");
        }
        writer.write(RETRY_REQUEST.put(RecordType.ONLY, new RetryRequest(clock.instant())));
    }

    /** Releases spam, or sends again what is dead. Returns whether there was anything to do. */
    public synchronized boolean replay(String id) {
        requireCurrent();
        Indexed row = submissions.find(id).orElseThrow(NotFound::new);
        if (row.submission().spam() == null) {
            return actions.replay(deadLetters.find(Selection.of(id)), done -> {}) > 0;
        }
        writer.write(release(row));
        refresh();
        return true;
    }

    /** One record under the same key replaces the spam, so a release is never half done. */
    private Write release(Indexed row) {
        return SUBMISSION.put(row.partition(), row.id(), row.submission().released());
    }

    /** Teaches the filter. What is held and is not spam is released too. */
    public synchronized void mark(List<String> ids, boolean spam) {
        requireCurrent();
        List<Indexed> rows = ids.stream()
                .distinct()
                .map(id -> submissions.find(id).orElseThrow(NotFound::new))
                .toList();
        kafka.require(topics.marks());
        SpamMark mark = new SpamMark(spam, clock.instant());
        writer.write(rows.stream()
                .filter(row -> !spam && row.submission().spam() != null)
                .map(this::release)
                .toList());
        writer.write(rows.stream().map(row -> SpamMark.TYPE.put(row.id(), mark)).toList());
        refresh();
    }

    /** Changes a submission as it is now, while this console changes no other. */
    synchronized <T> T change(String id, Function<Indexed, T> change) {
        requireCurrent();
        T result = change.apply(submissions.find(id).orElseThrow(NotFound::new));
        refresh();
        return result;
    }

    synchronized void eraseStrayCorrections() {
        List<String> strays = submissions.strayCorrections();
        if (!strays.isEmpty()) {
            // Their submissions may only not have been read yet.
            requireCurrent();
            erasure.remove(CORRECTION, submissions.strayCorrections().stream().filter(strays::contains));
        }
    }

    public synchronized void erase(String id) {
        requireCurrent();
        erase(List.of(submissions.find(id).orElseThrow(NotFound::new)));
    }

    public int eraseFrom(String address) {
        return eraseFrom(address, null);
    }

    /** @param forms null for all */
    public synchronized int eraseFrom(String address, @Nullable Set<String> forms) {
        List<Indexed> rows = from(address, forms);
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

    /** The submissions in which this address is, or was before an edit, the reply address or the whole value of a field. */
    public List<Indexed> from(String typed, @Nullable Set<String> forms) {
        String address =
                Mailbox.typedAs(typed).orElseThrow(() -> new Filter.BadRequest("That is not an e-mail address."));
        requireCurrent();
        // Only the part before the @, since a domain has two spellings; and every row if that has no word to look for.
        String local = address.substring(0, address.lastIndexOf('@'));
        String wanted = Mailbox.canonical(address);
        Map<String, Indexed> found = new LinkedHashMap<>();
        Consumer<Indexed> look = row -> {
            if (valuesOf(row)
                    .flatMap(value -> Mailbox.typedAs(value).stream())
                    .map(Mailbox::canonical)
                    .anyMatch(wanted::equals)) {
                found.put(row.id(), row);
            }
        };
        submissions.forEach(
                Filter.text(local.codePoints().anyMatch(Character::isLetterOrDigit) ? local : "")
                        .within(forms),
                look);
        submissions.corrected().stream()
                .filter(row -> forms == null || forms.contains(row.submission().form()))
                .forEach(look);
        return List.copyOf(found.values());
    }

    private static Stream<String> valuesOf(Indexed row) {
        return Stream.of(
                        Stream.ofNullable(row.submission().hints().replyTo()),
                        row.submission().fields().stream().flatMap(field -> field.values().stream()),
                        row.changes().stream().map(Correction.Change::before))
                .flatMap(values -> values);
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
