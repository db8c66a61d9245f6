package dev.formferry.console.changes;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Marks;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.spam.SpamMark;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Teaches the spam filter. */
@Component
public final class SpamMarking {

    private final Changes changes;
    private final Blocking blocking;
    private final DeadLetters deadLetters;
    private final DeadLetterActions actions;
    private final Marks marks;
    private final RecordWriter writer;
    private final Clock clock;

    SpamMarking(
            Changes changes,
            Blocking blocking,
            DeadLetters deadLetters,
            DeadLetterActions actions,
            Marks marks,
            RecordWriter writer,
            Clock clock) {
        this.changes = changes;
        this.blocking = blocking;
        this.deadLetters = deadLetters;
        this.actions = actions;
        this.marks = marks;
        this.writer = writer;
        this.clock = clock;
    }

    /** Marks the submissions. "Not spam" also releases a held submission, and unblocks its sender. */
    public void mark(List<String> ids, boolean spam) {
        changes.toEach(ids, rows -> {
            writer.requireTopic(SpamMark.TYPE);
            SpamMark mark = new SpamMark(spam, clock.instant());
            if (!spam) {
                blocking.unblockSendersOf(rows);
            }
            writer.write(rows.stream()
                    .filter(row -> !spam && row.submission().spam() != null)
                    .map(SpamMarking::release)
                    .toList());
            writer.write(
                    rows.stream().map(row -> SpamMark.TYPE.put(row.id(), mark)).toList());
            return spam ? discardDeadLetters(Set.copyOf(ids)) : 0;
        });
    }

    /** For a mark that was made by a mail's link, or before the delivery was given up. */
    public void discardDeadLettersOfSpam() {
        if (!marks.spamWithDeadLetters().isEmpty()) {
            changes.alone(() -> discardDeadLetters(marks.spamWithDeadLetters()));
        }
    }

    /** The dead letters of spam are discarded, so that nobody spends time on delivering them. */
    private int discardDeadLetters(Set<String> ids) {
        return actions.discard(deadLetters.find(letter -> ids.contains(letter.id())), done -> {});
    }

    /** One record under the same key replaces the spam, so a release is never half done. */
    static Write release(Indexed row) {
        return SUBMISSION.put(row.partition(), row.id(), row.submission().released());
    }
}
