package dev.formferry.model.records;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Collection;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One submission's claim on something that only one may have.
 *
 * @param what a digest, so that the topic holds no visitor's value
 * @param until null for good
 */
public record Claim(String what, String owner, @Nullable Instant until) {
    /** Of the claims on one thing, in the order in which they were made: one for good, or else the first hold that has not run out. */
    public static Optional<Claim> holder(Collection<Claim> all, Instant now) {
        return all.stream()
                .filter(claim -> claim.until == null)
                .findFirst()
                .or(() -> all.stream()
                        .filter(claim -> requireNonNull(claim.until).isAfter(now))
                        .findFirst());
    }

    /** Each claimant has a key of its own. Under a shared one, compaction would keep the last and not the first. */
    public String key() {
        return what + "/" + owner + (until == null ? "" : "/hold");
    }
}
