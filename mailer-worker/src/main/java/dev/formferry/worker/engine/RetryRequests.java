package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** The requests to try now what waits in the retry tiers. Operators make them in Kafka, and the worker itself here. */
@Component
public final class RetryRequests {
    private final Clock clock;
    private final ApplicationEventPublisher events;

    private final Map<Channel, Instant> dueUpTo = new ConcurrentHashMap<>();

    /** Published when an operator asks, so that whatever is paused tries too. */
    public record Requested() {}

    RetryRequests(Clock clock, ApplicationEventPublisher events) {
        this.clock = clock;
        this.events = events;
    }

    /** @param at by the operator's clock, which is needed only for a request from before our start */
    void asked(Instant at) {
        events.publishEvent(new Requested());
        Instant upTo = Collections.min(List.of(clock.instant(), at));
        Stream.of(Channel.values()).forEach(channel -> dueUpTo.put(channel, upTo));
    }

    public void callBack(Channel channel) {
        dueUpTo.put(channel, clock.instant());
    }

    /** Whether a retry that was scheduled at this time has been asked for since. */
    public boolean cover(Channel channel, Instant scheduled, Instant now) {
        Instant upTo = dueUpTo.getOrDefault(channel, Instant.MIN);
        // After the clock was set back, the request would cover each new retry too, without end.
        return !scheduled.isAfter(upTo) && !upTo.isAfter(now);
    }
}
