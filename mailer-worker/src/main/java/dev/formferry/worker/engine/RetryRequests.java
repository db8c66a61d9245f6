package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.RETRY_REQUEST;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordView;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/**
 * The requests to try at once what waits in the retry tiers. Operators' requests come through Kafka, and the worker's
 * own through {@link #callBack}.
 */
@Component
public final class RetryRequests {
    private static final RecordView<Asked> ASKED = RETRY_REQUEST.view(
            (record, request) -> new Asked(record.offset(), Instant.ofEpochMilli(record.timestamp())));

    private final Table<Asked> requests;
    private final Clock clock;
    private final ApplicationEventPublisher events;
    private final Map<Channel, Instant> dueUpTo = new ConcurrentHashMap<>();
    private Optional<Asked> known = Optional.empty();
    private boolean listening;

    /** Published when an operator asks, so that whatever is paused tries too. */
    public record Requested() {}

    private record Asked(long offset, Instant at) {}

    RetryRequests(Tables tables, Clock clock, ApplicationEventPublisher events) {
        this.requests = tables.of(ASKED);
        this.clock = clock;
        this.events = events;
    }

    /** Acts on an operator's request that has come since the last call. */
    synchronized void noticeNew() {
        if (!requests.hasBeenRead()) {
            return;
        }
        Optional<Asked> latest = requests.get(RecordType.ONLY);
        if (latest.isPresent() && !latest.equals(known)) {
            events.publishEvent(new Requested());
            // The operator's clock is needed only for a request from before this worker's start.
            Instant upTo = listening ? clock.instant() : Collections.min(List.of(clock.instant(), latest.get().at));
            Stream.of(Channel.values()).forEach(channel -> dueUpTo.put(channel, upTo));
        }
        known = latest;
        listening = true;
    }

    public void callBack(Channel channel) {
        dueUpTo.put(channel, clock.instant());
    }

    /** Whether a retry that was scheduled at this time has been asked for since. */
    boolean cover(Channel channel, Instant scheduled, Instant now) {
        Instant upTo = dueUpTo.getOrDefault(channel, Instant.MIN);
        // After the clock was set back, the request would cover each new retry too, without end.
        return !scheduled.isAfter(upTo) && !upTo.isAfter(now);
    }
}
