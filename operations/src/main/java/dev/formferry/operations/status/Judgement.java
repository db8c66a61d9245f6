package dev.formferry.operations.status;

import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides what is wrong, from what was read.
 *
 * @param waitingMail what the mail workers have not tried yet
 * @param latest the last outcomes of owners' mail, in any order
 */
record Judgement(
        List<Status.LiveWorker> workers,
        Status.Backlog waitingMail,
        long retrying,
        long dead,
        List<Outcome> latest,
        Instant now) {
    private static final Duration BEHIND = Status.FAR_BEHIND;

    /** One or two dead letters may be bad mails. More in a row point to a wrong address or a closed account. */
    private static final int DEATHS_IN_A_ROW = 3;

    /** These troubles already explain why mail is refused or late, so the vaguer troubles are not reported beside them. */
    private static final Set<Trouble.Kind> CAUSES = EnumSet.of(
            Trouble.Kind.RESTORING, Trouble.Kind.NO_WORKER, Trouble.Kind.RELAY_PAUSED, Trouble.Kind.SENDER_HELD);

    /** @param reported what the roles and Kafka say themselves */
    List<Trouble> troubles(List<Trouble> reported) {
        List<Trouble> troubles = new ArrayList<>(reported);
        if (workers.isEmpty() && reported.stream().noneMatch(trouble -> trouble.kind() == Trouble.Kind.RESTORING)) {
            troubles.add(new Trouble(Trouble.Kind.NO_WORKER, "No worker is running."));
        }
        paused().ifPresent(troubles::add);

        if (troubles.stream().noneMatch(trouble -> CAUSES.contains(trouble.kind()))) {
            refused().ifPresent(troubles::add);
            behind().ifPresent(troubles::add);
        }
        if (dead > 0) {
            troubles.add(
                    new Trouble(Trouble.Kind.DEAD_LETTERS, Text.count(dead, "dead letter") + " to replay or discard."));
        }
        return troubles;
    }

    private Optional<Trouble> paused() {
        List<String> reasons = workers.stream()
                .map(Status.LiveWorker::trouble)
                .filter(Objects::nonNull)
                .toList();
        String who = reasons.size() == workers.size()
                ? ""
                : reasons.size() + " of " + workers.size() + " workers have paused. ";
        return reasons.stream()
                .findFirst()
                .map(reason -> new Trouble(Trouble.Kind.RELAY_PAUSED, who + "The relay: " + reason));
    }

    /** Judges by the outcomes and not by a worker's memory, so that the trouble outlasts a restart. */
    private Optional<Trouble> refused() {
        List<Outcome> failed = tries().filter(outcome -> !outcome.isHeld())
                .takeWhile(outcome -> outcome.state() != State.SENT
                        && outcome.history().reached().isEmpty())
                .toList();
        boolean putOff = retrying > 0 && failed.stream().anyMatch(outcome -> outcome.state() == State.RETRYING);
        if (!putOff && Math.min(dead, failed.size()) < DEATHS_IN_A_ROW) {
            return Optional.empty();
        }
        String which = failed.size() == 1 ? "The last mail" : "Each of the last mails";
        return Optional.of(new Trouble(
                Trouble.Kind.MAIL_REFUSED,
                which + " to an owner failed: " + failed.get(0).history().lastAnswer()));
    }

    private Optional<Trouble> behind() {
        if (waitingMail.age().compareTo(BEHIND) <= 0) {
            return Optional.empty();
        }
        String age = Durations.describe(waitingMail.age());
        if (tries().anyMatch(outcome -> outcome.at().isAfter(now.minus(BEHIND)))) {
            return Optional.of(new Trouble(Trouble.Kind.BEHIND, "Sending is " + age + " behind."));
        }
        String text = "A post has waited for " + age + " and none has been tried lately; see the workers' logs.";
        return Optional.of(new Trouble(Trouble.Kind.STALLED, text));
    }

    /**
     * The outcomes of attempts, newest first. Outcomes dated in the future are left out: they come from a clock that has
     * since been corrected, and would stay the newest.
     */
    private Stream<Outcome> tries() {
        return latest.stream()
                .filter(Outcome::followsAnAttempt)
                .filter(outcome -> outcome.at().isBefore(now.plus(BEHIND)))
                .sorted(Comparator.comparing(Outcome::at).reversed());
    }
}
