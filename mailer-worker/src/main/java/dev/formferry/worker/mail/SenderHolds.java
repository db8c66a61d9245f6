package dev.formferry.worker.mail;

import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The senders that one relay refuses. Their mail waits in the retry tiers, out of the way of other senders'. */
final class SenderHolds {
    private static final Logger log = LoggerFactory.getLogger(SenderHolds.class);

    /** This many held mails come back for each trial. The rest wait longer, since each return is a write to Kafka. */
    private static final int CANDIDATES = 100;

    private static final Duration LONGEST_ABSENCE = Duration.ofHours(1);

    private final String inWords;
    private final TimeSource time;
    private final Map<MailRoute, Suspension> holds = new HashMap<>();
    private final Map<MailRoute, Integer> turnedAway = new HashMap<>();
    private boolean released;

    record Hold(MailRoute route, Instant since, String reason) {}

    SenderHolds(String relay, TimeSource time) {
        this.inWords = Relays.inWords(relay);
        this.time = time;
    }

    /** Lets a mail through, as its sender's trial if one is due, or else returns until when the mail is to stay away. */
    synchronized Optional<Instant> admitOrHold(MailRoute route, String mail) {
        Suspension hold = holds.get(route);
        if (hold == null) {
            return Optional.empty();
        }
        Duration wait = Duration.ofNanos(hold.nanosUntilTrial(hold.hasRefused(mail), time.nanos()));
        if (wait.isZero()) {
            hold.startTrial(time.nanos());
            turnedAway.remove(route);
            return Optional.empty();
        }
        Instant now = time.instant();
        Duration absence =
                Collections.min(List.of(Duration.between(hold.since(), now).abs(), LONGEST_ABSENCE));
        return Optional.of(now.plus(turnedAway.merge(route, 1, Integer::sum) > CANDIDATES ? wait.plus(absence) : wait));
    }

    synchronized void refused(MailRoute route, String mail, String reason, TrialCost cost) {
        if (!holds.containsKey(route)) {
            log.warn(
                    "Mail from {} is held and will go by itself; no mail is lost. {}: {}",
                    route.sender(),
                    inWords,
                    reason);
        }
        holds.computeIfAbsent(route, first -> new Suspension(time.instant())).failed(mail, reason, cost, time.nanos());
    }

    synchronized void gotThrough(MailRoute route) {
        if (holds.remove(route) != null) {
            log.info("Mail from {} is no longer held.", route.sender());
            released = true;
        }
    }

    /** Ends all holds. A sender that the relay still refuses is then held again. */
    synchronized void releaseAll() {
        released |= !holds.isEmpty();
        holds.clear();
    }

    /** Whether a hold has ended since this was last asked, so that its mail should be called back. */
    synchronized boolean takeReleased() {
        boolean any = released;
        released = false;
        return any;
    }

    /**
     * Ends the holds that no mail is left to try.
     *
     * @param grace how late a trial can be while mail is still waiting
     */
    synchronized void endLapsed(Duration grace) {
        holds.values().removeIf(hold -> hold.hasLapsed(grace, time.nanos()));
    }

    synchronized List<Hold> current() {
        return holds.entrySet().stream()
                .map(hold -> new Hold(
                        hold.getKey(), hold.getValue().since(), hold.getValue().reason()))
                .toList();
    }
}
