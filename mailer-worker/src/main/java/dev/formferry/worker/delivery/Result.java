package dev.formferry.worker.delivery;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What came of one try. */
public sealed interface Result {
    /** The other side's words, or why there were none. */
    String answer();

    /** Recipients who got their copy on this try. */
    default List<String> reached() {
        return List.of();
    }

    record Sent(String answer, List<String> reached) implements Result {}

    /**
     * This delivery failed for now.
     *
     * @param notBefore when the other side asked to be tried again
     */
    record Deferred(
            String answer, List<String> reached, @Nullable Instant notBefore) implements Result {
        public Deferred(String answer) {
            this(answer, List.of(), null);
        }
    }

    /** It is not its turn yet. It waits in a retry tier, out of the others' way, and no attempt is counted. */
    record Postponed(String answer, @Nullable Instant until) implements Result {}

    /** It failed, and the relay may be to blame. It is retried like a deferred one, but is never given up. */
    record Unexplained(String answer) implements Result {}

    /** This delivery failed for good. */
    record Refused(String answer, List<String> reached) implements Result {
        public Refused(String answer) {
            this(answer, List.of());
        }
    }

    /** The relay failed, not the delivery: it goes back in line and no attempt is counted. */
    record Blocked(String answer) implements Result {}
}
