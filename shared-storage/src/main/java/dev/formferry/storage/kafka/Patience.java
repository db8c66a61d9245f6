package dev.formferry.storage.kafka;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Who waits for a write, and so how long a {@link RecordWriter} keeps trying. */
public enum Patience {
    /** A post is acknowledged or refused within five seconds. */
    VISITOR(
            Duration.ofSeconds(4),
            false,
            "Posts are refused because Kafka does not take them",
            Map.ofEntries(
                    Map.entry("max.block.ms", 500),
                    Map.entry("request.timeout.ms", 2_000),
                    Map.entry("delivery.timeout.ms", 3_800),
                    Map.entry("retry.backoff.ms", 50),
                    // The producer keeps a topic's metadata, so that a post after a quiet time need not wait
                    // for the metadata to be fetched again.
                    Map.entry("metadata.max.idle.ms", Duration.ofDays(3650).toMillis()))),

    /** The client's own time-outs end the wait. The operator is shown the failure, so it is not logged. */
    OPERATOR(
            Duration.ofMinutes(5),
            false,
            null,
            Map.of("max.block.ms", 10_000, "request.timeout.ms", 10_000, "delivery.timeout.ms", 20_000)),

    /** Keeps trying for as long as it takes. A mail that was sent must be recorded, or it would be sent again. */
    WORKER(
            Duration.ofDays(3650),
            true,
            "Sending waits until Kafka takes the outcomes",
            Map.of("max.block.ms", 3_000, "delivery.timeout.ms", Integer.MAX_VALUE));

    final Duration limit;
    final boolean triesAgain;
    final @Nullable String consequence;
    final Map<String, Object> tuning;

    Patience(Duration limit, boolean triesAgain, @Nullable String consequence, Map<String, Object> tuning) {
        this.limit = limit;
        this.triesAgain = triesAgain;
        this.consequence = consequence;
        this.tuning = tuning;
    }
}
