package dev.formferry.model.troubles;

import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The key of a trouble's report in the {@code workers} topic: who made it, its kind, and what it is about.
 */
public final class ReportKeys {

    /** In place of a worker's name. Any ingest process may make and end these. */
    public static final String INGEST = "ingest";

    /** Nothing says whether the process that made one still runs, so ingest renews its reports. */
    public static final Duration INGEST_LIFETIME = Duration.ofDays(1);

    /** In place of a worker's name. Any console may make and end these, and they stand until one sees their cause end. */
    public static final String CONSOLE = "console";

    private ReportKeys() {}

    /** The relay's has the worker's name alone, which is where format version 1 has it. */
    public static String key(String reporter, Trouble.Kind kind, String subject) {
        return kind == Trouble.Kind.RELAY_PAUSED ? reporter : reporter + "/" + kind.label() + "/" + subject;
    }

    /** Nothing, for a kind from a later release. */
    public static Optional<Trouble.Kind> kindOf(String key) {
        String[] parts = key.split("/", 3);
        return parts.length == 1
                ? Optional.of(Trouble.Kind.RELAY_PAUSED)
                : Stream.of(Trouble.Kind.values())
                        .filter(kind -> kind.label().equals(parts[1]))
                        .findFirst();
    }
}
