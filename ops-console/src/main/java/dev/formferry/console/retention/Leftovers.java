package dev.formferry.console.retention;

import dev.formferry.console.changes.Changes;
import dev.formferry.console.changes.Erasure;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Cancellation;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Removes what an erasure has missed because it was cut short, or because a record came after it. */
@Component
final class Leftovers {

    /** A note that is imported, or a report on a mail, may be stored before its submission is. */
    private static final Duration LONGEST_HEAD_START = Duration.ofDays(1);

    private final Changes changes;
    private final Submissions submissions;
    private final Erasure erasure;

    private final Tables tables;

    private final Clock clock;

    Leftovers(Changes changes, Submissions submissions, Erasure erasure, Tables tables, Clock clock) {

        this.changes = changes;
        this.submissions = submissions;
        this.erasure = erasure;

        this.tables = tables;

        this.clock = clock;
    }

    /** Finishes the erasures that were cut short or overtaken, and returns why any of them are left. */
    List<String> finishErasures() {
        Set<String> ids = tables.of(Cancellation.UP_TO).current().all().keySet();
        Supplier<List<Indexed>> left = () ->
                submissions.findAll(ids).stream().filter(erasure::isCancelled).toList();
        return left.get().isEmpty() ? List.of() : changes.alone(() -> erasure.erase(left.get()));
    }

    /** Erases what has come after an erasure: the dead letter of a mail that was being sent, a bounce, or the write of a console that then crashed. */
    void eraseStrays() {
        Set<String> cancelled = tables.of(Cancellation.UP_TO).all().keySet();
        Supplier<Set<String>> strays =
                () -> submissions.strays(cancelled, clock.instant().minus(LONGEST_HEAD_START));
        Set<String> ids = strays.get();
        if (!ids.isEmpty()) {
            // The index may simply not have read their submissions yet.
            changes.alone(() -> {
                ids.retainAll(strays.get());
                erasure.eraseStrays(ids);
                return ids;
            });
        }
    }
}
