package dev.formferry.worker.bounces;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.text.Mailbox;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What a bounce does to a delivery. The history alone shows whether a bounce is early, repeated or about an older
 * attempt.
 */
final class Bouncing {
    private Bouncing() {}

    /** A bounce waits while its attempt is not recorded yet, or while a worker may be writing the delivery's next step. */
    static boolean mustWait(DeliveryReport bounce, Outcome last, boolean hasDeadLetter) {
        return switch (last.state()) {
            case QUEUED, RETRYING -> true;
            case DEAD ->
                !hasDeadLetter || bounce.mail().round() > last.history().count();
            case SENT -> bounce.mail().round() > last.history().count();
            // A release leaves out the recipients who have the mail, so a bounce of one of them must not be forgotten.
            case DISCARDED -> last.isHeld() && !last.history().reached().isEmpty();
            case ERASED -> false;
        };
    }

    /** Returns the delivery's outcome after the bounce, or empty if the bounce changes nothing. */
    static Optional<Outcome> after(DeliveryReport bounce, Outcome last, Instant now) {
        List<String> concerned = last.state() == State.SENT || last.state() == State.DEAD
                ? concerned(bounce, last.history())
                : List.of();
        if (concerned.isEmpty()) {
            return Optional.empty();
        }
        String answer = History.concerning("bounced: " + bounce.words(), String.join(", ", concerned));
        History history = last.history()
                .after(new History.Attempt(now, State.DEAD, answer), List.of())
                .without(concerned);
        return Optional.of(last.then(State.DEAD, now, history, null, null));
    }

    private static List<String> concerned(DeliveryReport bounce, History history) {
        int round = bounce.mail().round() > 0 ? bounce.mail().round() : attemptsBefore(bounce.at(), history);
        List<String> named = history.reached().stream()
                .filter(recipient -> bounce.recipients().contains(Mailbox.canonical(recipient)))
                .toList();
        if (!named.isEmpty() || bounce.recipients().stream().anyMatch(history.superseded()::containsKey)) {
            return named.stream()
                    .filter(recipient -> history.superseded().getOrDefault(Mailbox.canonical(recipient), 0) < round)
                    .toList();
        }
        // The bounce names no recipient, or names a forwarding target. All recipients then count as bounced, since a
        // second copy for some is better than no copy for one.
        return history.superseded().values().stream().allMatch(upTo -> upTo < round) ? history.reached() : List.of();
    }

    /** For a report that has only its date to say which attempt it is about. That date is in whole seconds. */
    private static int attemptsBefore(Instant time, History history) {
        long later = history.tries()
                .filter(attempt -> attempt.at().isAfter(time.plusSeconds(1)))
                .count();
        return Math.max(1, history.count() - (int) later);
    }
}
