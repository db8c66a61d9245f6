package dev.formferry.worker.mail;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Rate;
import dev.formferry.model.text.Durations;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.Turn;
import dev.formferry.worker.mail.drivers.RelayAccess;
import dev.formferry.worker.mail.drivers.TrialCost;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The relay as all of a worker's connections see it: how fast it takes mail, and whether it does at all. */
final class Relay {
    private static final Logger log = LoggerFactory.getLogger(Relay.class);
    private static final long LONG_AGO = Duration.ofDays(400).toNanos();

    /** If this many slowdowns in a row have not helped, the pace is not the cause. */
    private static final int SLOWDOWNS_BEFORE_A_PAUSE = 5;

    final FailureEvidence evidence;
    private final String inWords;
    private final RelayAccess access;
    private final TimeSource time;
    private final Pace pace = new Pace();
    private @Nullable Suspension paused;
    private @Nullable Setback slowed;
    private @Nullable Setback fault;
    private long faultySince;
    private long lastTurn;

    record Setback(Instant since, String reason) {}

    Relay(String name, Supplier<MailSettings> settings, TimeSource time) {
        this.inWords = Relays.inWords(name);
        this.evidence = new FailureEvidence(time);
        this.access = new RelayAccess(settings, time);
        this.time = time;
        this.lastTurn = time.nanos() - LONG_AGO;
    }

    MailSettings settings() {
        return access.settings();
    }

    RelayAccess access() {
        return access;
    }

    /** Ends a pause that no mail is left to try, and a slowdown that has worn off. */
    synchronized void endLapsed() {
        if (paused != null && paused.hasLapsed(longestTrial(), time.nanos())) {
            paused = null;
        }
        if (pace.gap(time.nanos()) == 0) {
            slowed = null;
        }
    }

    /** Why sending is paused, if it is. */
    synchronized Optional<Setback> pause() {
        return Optional.ofNullable(paused).map(suspension -> new Setback(suspension.since(), suspension.reason()));
    }

    /** The fault, if it has lasted this long. Unlike a pause it stays while no mail waits, until the relay has worked. */
    synchronized Optional<Setback> faultOlderThan(Duration age) {
        return Optional.ofNullable(fault).filter(any -> time.nanos() - faultySince >= age.toNanos());
    }

    /** Why mail goes more slowly than it could, if it does. */
    synchronized Optional<Setback> slowdown() {
        return Optional.ofNullable(slowed);
    }

    /** The longest time from when a trial is due until the trial has failed. */
    Duration longestTrial() {
        MailSettings mail = settings();
        return mail.dataTimeout().plus(mail.timeout().multipliedBy(3)).plusNanos(configuredGap());
    }

    /** Spaces mails evenly, so that no window a provider may count in holds too many. */
    synchronized Turn requestTurn(boolean triedBefore) {
        long now = time.nanos();
        long wait = Math.max(
                lastTurn + Math.max(configuredGap(), pace.gap(now)) - now,
                paused == null ? 0 : paused.nanosUntilTrial(triedBefore, now));
        if (wait == 0) {
            lastTurn = now;
            if (paused != null) {
                paused.startTrial(now);
            }
        }
        return new Turn(Duration.ofNanos(wait));
    }

    private long configuredGap() {
        Rate rate = settings().maxRate();
        return rate.limits() ? rate.period().toNanos() / rate.count() : 0;
    }

    synchronized void giveBackTurn() {
        lastTurn = time.nanos() - LONG_AGO;
        if (paused != null) {
            paused.cancelTrial();
        }
    }

    synchronized void tooFast(String mail, String reason, TrialCost cost) {
        if (paused != null || cost.isLarge() || pace.slowDown(time.nanos()) >= SLOWDOWNS_BEFORE_A_PAUSE) {
            failed(mail, reason, cost);
        } else if (slowed == null) {
            log.info("Sending has slowed down and will speed up by itself. {}: {}", inWords, reason);
            slowed = new Setback(time.instant(), reason);
        }
    }

    synchronized void failed(String mail, String reason, TrialCost cost) {
        if (paused == null) {
            log.warn("Sending is paused and will resume by itself; no mail is lost. {}: {}", inWords, reason);
            paused = new Suspension(time.instant());
        }
        faultySince = fault == null ? time.nanos() : faultySince;
        fault = new Setback(fault == null ? time.instant() : fault.since(), reason);
        paused.failed(mail, reason, cost, time.nanos());
    }

    synchronized void worked() {
        pace.gotThrough();
        resume();
    }

    synchronized void resume() {
        fault = null;
        if (paused != null) {
            log.info(
                    "Sending has resumed after {}. {} takes mail again.",
                    Durations.describe(Duration.between(paused.since(), time.instant())),
                    inWords);
            paused = null;
        }
    }

    /** Lifts the waits for a login, for the pace and for the next trial, since somebody may have fixed the fault. */
    synchronized void tryNow() {
        access.allowLogin();
        pace.reset();
        if (paused != null) {
            paused.tryNow(time.nanos());
        }
    }
}
