package dev.formferry.worker.alerts;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.text.Digests;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One trouble from its start to its end, and what has been said of it. It is kept in Kafka, so that neither a restart
 * nor another worker says anything twice.
 *
 * @param number of the latest message; zero until the trouble has lasted long enough
 * @param decidedAt when that message became due
 * @param told the channels that have had it
 * @param everTold the channels that have had any message of this episode
 * @param details a digest of each detail that there was when the latest message became due. Earlier releases stored none
 */
record Episode(
        Instant since,
        int number,
        Instant decidedAt,
        boolean cleared,
        Set<String> told,
        Set<String> everTold,
        @Nullable Set<String> details) {
    static final RecordType<Episode> TYPE = RecordKind.ALERT.memo(Episode.class);

    private static final Duration REMINDER = Duration.ofDays(1);

    static Episode starting(Instant now) {
        return new Episode(now, 0, now, false, Set.of(), Set.of(), null);
    }

    /** @param more there is more to say than before, whatever the details are */
    Episode lasting(Instant now, Duration after, List<String> currentDetails, boolean more) {
        boolean news = more || !currentDetails.stream().allMatch(this::covers);
        Duration quiet = Duration.between(decidedAt, now).abs();
        // News is held for a while, or a run of dead letters would be a run of mails.
        boolean due = number == 0
                ? quiet.compareTo(after) >= 0
                : quiet.compareTo(REMINDER) >= 0 || (news && quiet.compareTo(after.multipliedBy(6)) >= 0);
        if (!due) {
            return this;
        }
        Set<String> digests = currentDetails.stream().map(Digests::name).collect(toSet());
        return new Episode(since, number + 1, now, false, Set.of(), everTold, digests);
    }

    Episode ended(Instant now) {
        return new Episode(since, number + 1, now, true, Set.of(), everTold, null);
    }

    /** Whether the latest message has this detail. */
    boolean covers(String detail) {
        return details != null && details.contains(Digests.name(detail));
    }

    /**
     * Whether the channel still has to get the latest message. Only a channel that was told of a trouble is told of its
     * end.
     */
    boolean owes(String channel) {
        return number > 0 && !told.contains(channel) && (!cleared || everTold.contains(channel));
    }

    Episode toldBy(String channel) {
        return new Episode(since, number, decidedAt, cleared, with(told, channel), with(everTold, channel), details);
    }

    private static Set<String> with(Set<String> channels, String channel) {
        return Stream.concat(channels.stream(), Stream.of(channel)).collect(toSet());
    }
}
