package dev.formferry.model.records;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One submission's claim on something that only one may have.
 *
 * @param what a digest, so that the topic holds no visitor's value
 * @param until null for good
 */
public record Claim(String what, String owner, @Nullable Instant until) {
    /** Each claimant has a key of its own. Under a shared one, compaction would keep the last and not the first. */
    public String key() {
        return what + "/" + owner + (until == null ? "" : "/hold");
    }
}
