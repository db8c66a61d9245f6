package dev.formferry.ingest.claims;

import static dev.formferry.storage.records.RecordTypes.CLAIM;

import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Claim;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Every claimant writes to one partition and then reads up to its own record. All processes see the same order, so
 * they agree on who was first. The topic is not read at all until a form needs it.
 */
@Component
public final class Claims implements Reporter {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Supplier<Config> config;
    private final Tables tables;
    private final PostWriter writer;
    private final Clock clock;
    private volatile boolean followed;

    /** The permanent claims of stored posts that Kafka has not acknowledged yet. */
    private final Set<Claim> owed = ConcurrentHashMap.newKeySet();

    Claims(Supplier<Config> config, Tables tables, PostWriter writer, Clock clock) {
        this.config = config;
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    /** As far as is known without asking. */
    public Optional<Claim> holder(String what) {
        return Claim.holder(table().startingWith(what + "/"), clock.instant());
    }

    public boolean haveBeenRead() {
        return table().hasBeenRead();
    }

    /** Makes a claim, and returns whichever is first. */
    public Claim make(Claim claim) {
        write(claim);
        return holder(claim.what()).orElseThrow(Refusal::unavailable);
    }

    private void write(Claim claim) {
        writer.requirePartitions(CLAIM);
        long offset = writer.write(List.of(CLAIM.put(claim.key(), claim))).get(0);
        if (!table().awaitOffset(offset, PATIENCE)) {
            withdraw(claim);
            throw Refusal.unavailable();
        }
    }

    /**
     * Makes a claim for good, for a post that is stored already and must not fail any more. Returns whether Kafka has the claim. If
     * it has not, the claim is written as soon as Kafka takes it.
     */
    public boolean keep(Claim claim) {
        try {
            writer.requirePartitions(CLAIM);
            table().awaitOffset(
                            writer.write(List.of(CLAIM.put(claim.key(), claim))).get(0), PATIENCE);
            owed.remove(claim);
            return true;
        } catch (Refusal unacknowledged) {
            owed.add(claim);
            return false;
        }
    }

    @Override
    public void report() {
        for (Claim claim : owed) {
            if (!keep(claim)) {
                return;
            }
        }
    }

    /** Takes something for a time, unless another has it. */
    public boolean take(String what, String owner, Duration time) {
        Optional<Claim> known = holder(what);
        if (known.isPresent()) {
            return known.get().owner().equals(owner);
        }
        Claim claim = new Claim(what, owner, clock.instant().plus(time));
        boolean won = make(claim).owner().equals(owner);
        if (!won) {
            withdraw(claim);
        }
        return won;
    }

    /** Takes one of so many places for a time, unless others have them all. */
    public boolean takePlace(String what, int places, String owner, Duration time) {
        Claim claim = new Claim(what, owner, clock.instant().plus(time));
        write(claim);
        boolean won = hasPlace(what, places, owner);
        if (!won) {
            withdraw(claim);
        }
        return won;
    }

    /** Whether fewer than so many others are ahead of this owner, as far as is known without asking. */
    public boolean hasPlace(String what, int places, String owner) {
        Instant now = clock.instant();
        return table().startingWith(what + "/").stream()
                        .filter(claim -> claim.until() == null || claim.until().isAfter(now))
                        .takeWhile(claim -> !claim.owner().equals(owner))
                        .count()
                < places;
    }

    /** Waits for the holds before this one to be confirmed or withdrawn, and returns whose it then is. */
    public Claim awaitTurn(Claim mine) {
        Predicate<Claim> settled =
                holder -> holder.until() == null || holder.owner().equals(mine.owner());
        table().await(() -> holder(mine.what()).filter(settled).isPresent(), PATIENCE);
        return holder(mine.what()).filter(settled).orElseThrow(Refusal::unavailable);
    }

    /** Without waiting: if this is lost, the hold runs out by itself. */
    public void withdraw(Claim hold) {
        writer.writeUnheeded(CLAIM.remove(hold.key()));
    }

    /** So that the first post that needs the claims does not wait for all of them to be read. */
    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void followIfNeeded() {
        if (config.get().forms().values().stream().anyMatch(Claims::areNeededBy)) {
            table();
        }
    }

    @Scheduled(initialDelay = 10, fixedDelay = 60, timeUnit = TimeUnit.SECONDS)
    void withdrawExpired() {
        Instant before = clock.instant().minus(Duration.ofMinutes(1));
        // Only at the end of the topic is it certain that no tombstone follows already.
        if (followed && table().catchUp(Duration.ZERO)) {
            table().values()
                    .filter(claim -> claim.until() != null && claim.until().isBefore(before))
                    .forEach(this::withdraw);
        }
    }

    private Table<Claim> table() {
        followed = true;
        return tables.of(CLAIM);
    }

    private static boolean areNeededBy(FormSettings form) {
        CaptchaSettings captcha = form.spam().captcha();
        return form.mail().autoReply() != null
                || (captcha != null && captcha.provider() == CaptchaSettings.Provider.ALTCHA)
                || form.content().uses("unique");
    }
}
