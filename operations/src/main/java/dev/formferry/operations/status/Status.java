package dev.formferry.operations.status;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.records.Trouble;
import dev.formferry.storage.troubles.ProbeResult;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The pipeline at one moment, as the command line, the console and the metrics all show it. Counts come from committed
 * offsets, so they may be a second old.
 *
 * @param flowing no trouble keeps an owner from their mail
 * @param oldestWaitingSeconds since the oldest submission that has not been tried was posted
 * @param oldestRetryingSeconds since the oldest submission at the head of a retry tier was posted
 * @param failing every destination that has the trouble {@code form_failing}, of which the troubles name only the first
 * @param probe null unless probes are on and one has ended
 */
public record Status(
        boolean flowing,
        String summary,
        long waiting,
        long retrying,
        long dead,
        long oldestWaitingSeconds,
        long oldestRetryingSeconds,
        List<LiveWorker> workers,
        List<Trouble> troubles,
        List<FailingDestination> failing,
        @Nullable ProbeResult probe) {

    /** A post that has waited longer than this for its first attempt is a trouble. */
    public static final Duration FAR_BEHIND = Duration.ofMinutes(5);

    /** @param trouble why the worker has paused, or null while it sends */
    public record LiveWorker(
            String name,
            String host,
            int partitions,
            @Nullable String trouble,
            @Nullable Instant pausedSince) {}

    record Backlog(long count, Duration age) {}

    static Status of(
            Backlog waiting,
            Backlog retrying,
            long dead,
            List<LiveWorker> workers,
            List<Trouble> found,
            List<FailingDestination> failing,
            @Nullable ProbeResult probe) {
        List<Trouble> troubles = Stream.concat(found.stream(), FailingDestination.troublesOf(failing).stream())
                .distinct()
                .sorted(Comparator.comparing(Trouble::kind))
                .toList();
        boolean flowing = troubles.stream().noneMatch(trouble -> trouble.kind().stopsMail());
        String summary = Stream.concat(
                        Stream.of(headline(troubles)), troubles.stream().map(Trouble::text))
                .collect(joining(" "));
        long waited = waiting.age().toSeconds();
        long retried = retrying.age().toSeconds();
        return new Status(
                flowing,
                summary,
                waiting.count(),
                retrying.count(),
                dead,
                waited,
                retried,
                workers,
                troubles,
                failing,
                probe);
    }

    /** The summary without the troubles' own words. */
    public String headline() {
        return headline(troubles);
    }

    private static String headline(List<Trouble> troubles) {
        List<Trouble> stopping =
                troubles.stream().filter(trouble -> trouble.kind().stopsMail()).toList();
        if (!stopping.isEmpty() && stopping.stream().allMatch(trouble -> trouble.relay() != null)) {
            return "Some forms' mail is not flowing.";
        }
        return stopping.stream()
                .map(Trouble::kind)
                .findFirst()
                .map(kind -> switch (kind) {
                    case SENDER_HELD -> "Mail is held.";
                    case DISK_FULL, STORE_DOWN, POSTS_REFUSED -> "Posts are refused.";
                    case PROBE_FAILED -> "Mail may not be reaching the inbox.";
                    case FORM_FAILING -> "A form cannot deliver.";
                    case TOPICS_LOSE_RECORDS -> "Mail can be lost.";
                    default -> "Mail is not flowing.";
                })
                .orElse("Mail is flowing.");
    }
}
