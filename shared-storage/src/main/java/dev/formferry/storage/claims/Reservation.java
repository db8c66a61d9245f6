package dev.formferry.storage.claims;

import dev.formferry.model.records.Claim;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One submission's unique values. Each is held while the submission is stored, and claimed for good only after that.
 * Closing the reservation frees the values, unless it was confirmed.
 */
public final class Reservation implements AutoCloseable {
    /** After a crash in between, the values are free again this much later. */
    private static final Duration HOLD = Duration.ofSeconds(30);

    private final Claims claims;
    private final String owner;
    private final Clock clock;
    private final List<Claim> holds = new ArrayList<>();

    Reservation(Claims claims, String owner, Clock clock) {
        this.claims = claims;
        this.owner = owner;
        this.clock = clock;
    }

    /** Returns false if another submission has the value. Add values in sorted order, so that two submissions never wait for each other. */
    public boolean add(String what) {
        Claim hold = new Claim(what, owner, clock.instant().plus(HOLD));
        holds.add(hold);
        return claims.hold(hold);
    }

    /** For the submission to carry, so that its erasure frees the values. */
    public List<String> keys() {
        return holds.stream().map(hold -> forGood(hold).key()).toList();
    }

    /** Returns whether Kafka has every claim. If it has not, the value stays held, and its claim is owed. */
    public boolean confirm() {
        int held = holds.size();
        holds.removeIf(hold -> !claims.keep(forGood(hold)));
        return holds.size() == held;
    }

    private static Claim forGood(Claim hold) {
        return new Claim(hold.what(), hold.owner(), null);
    }

    @Override
    public void close() {
        holds.forEach(claims::withdraw);
    }
}
