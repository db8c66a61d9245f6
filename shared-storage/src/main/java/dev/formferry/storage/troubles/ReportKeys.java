package dev.formferry.storage.troubles;

import dev.formferry.model.records.Trouble;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The key of a trouble's report in the {@code workers} topic: who made it, its kind, and what it is about.
 */
public final class ReportKeys {

    /** The reporter's name for a standing trouble, where it is not "anyone". Earlier releases expect these names. */
    private static final Map<Trouble.Kind, String> RELEASED_REPORTERS = Map.of(
            Trouble.Kind.CAPTCHA_BROKEN,
            "ingest",
            Trouble.Kind.CAPTCHA_DOUBTS,
            "ingest",
            Trouble.Kind.ERASURE_STUCK,
            "console");

    private ReportKeys() {}

    /** Whether this is a {@link StandingTroubles standing trouble}. A worker's own report counts only while that worker runs. */
    public static boolean isStanding(Trouble.Kind kind, String reporter) {
        return reporter.equals(standingReporter(kind));
    }

    static String standingReporter(Trouble.Kind kind) {
        return RELEASED_REPORTERS.getOrDefault(kind, "anyone");
    }

    /** The key of {@code RELAY_PAUSED} for the relay under {@code mail} is the worker's name alone, as format version 1 requires. */
    public static String key(String reporter, Trouble.Kind kind, String subject) {
        return kind == Trouble.Kind.RELAY_PAUSED && subject.isEmpty()
                ? reporter
                : reporter + "/" + kind.label() + "/" + subject;
    }

    /** Returns empty for a kind that only a later release knows. */
    public static Optional<Trouble.Kind> kindOf(String key) {
        String[] parts = key.split("/", 3);
        return parts.length == 1
                ? Optional.of(Trouble.Kind.RELAY_PAUSED)
                : Stream.of(Trouble.Kind.values())
                        .filter(kind -> kind.label().equals(parts[1]))
                        .findFirst();
    }
}
