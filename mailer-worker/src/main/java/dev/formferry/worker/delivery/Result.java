package dev.formferry.worker.delivery;

import java.util.List;

/** What came of one try. */
public sealed interface Result {
    /** The other side's words, or why there were none. */
    String answer();

    /** Recipients who got their copy on this try. */
    default List<String> reached() {
        return List.of();
    }

    record Sent(String answer, List<String> reached) implements Result {}

    /** This delivery failed for now. */
    record Deferred(String answer, List<String> reached) implements Result {
        public Deferred(String answer) {
            this(answer, List.of());
        }
    }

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
