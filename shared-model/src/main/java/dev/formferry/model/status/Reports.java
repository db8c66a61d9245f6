package dev.formferry.model.status;

import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The records of the {@code workers} topic. A report's key is who made it, its kind and what it is about; the end of a
 * trouble is a tombstone, so a healthy installation leaves nothing behind.
 */
public final class Reports {
    /** The key of an operator's request to try everything now. */
    public static final String RETRY = "retry";

    /** The key of a memo that stands while a restore is unfinished. Workers send nothing meanwhile. */
    public static final String RESTORE = "restore";

    /** Before the key of a bounce that no worker has dealt with yet. */
    public static final String BOUNCE = "bounce/";

    /** Before the key of a {@link Notice} that no worker has sent yet. */
    public static final String NOTICE = "notice/";

    /** In place of a worker's name. Any ingest process may make and end these. */
    public static final String INGEST = "ingest";

    /** Nothing says whether the process that made one still runs, so ingest renews its reports. */
    static final Duration INGEST_LIFETIME = Duration.ofDays(1);

    private Reports() {}

    /** The relay's has the worker's name alone, which is where format version 1 has it. */
    public static String key(String reporter, Trouble.Kind kind, String subject) {
        return kind == Trouble.Kind.RELAY_PAUSED ? reporter : reporter + "/" + kind.label() + "/" + subject;
    }

    /** Nothing, for a kind from a later release. */
    static Optional<Trouble.Kind> kindOf(String key) {
        String[] parts = key.split("/", 3);
        return parts.length == 1
                ? Optional.of(Trouble.Kind.RELAY_PAUSED)
                : Stream.of(Trouble.Kind.values())
                        .filter(kind -> kind.label().equals(parts[1]))
                        .findFirst();
    }
}
