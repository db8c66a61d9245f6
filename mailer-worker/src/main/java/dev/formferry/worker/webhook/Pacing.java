package dev.formferry.worker.webhook;

import dev.formferry.model.config.Rate;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.webhook.chats.Chat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * Keeps this process's calls to each address within its {@link Chat#pace}. It remembers the time of each call, since a
 * bucket that refills would let twice the limit through in one period.
 */
@Component
public final class Pacing {
    private final TimeSource time;
    private final Map<WebAddress, List<Stopwatch>> calls = new HashMap<>();

    public Pacing(TimeSource time) {
        this.time = time;
    }

    /**
     * Counts a call, or returns how long it must wait.
     *
     * @param spared how many of a period's calls are to be left to other callers
     */
    public synchronized Optional<Duration> take(Webhook webhook, int spared) {
        Rate pace = Chat.of(webhook.format()).map(Chat::pace).orElse(Rate.NONE);
        if (!pace.limits()) {
            return Optional.empty();
        }
        List<Stopwatch> recent = calls.computeIfAbsent(webhook.url(), first -> new ArrayList<>());
        recent.removeIf(call -> call.hasRun(pace.period()));
        int beyond = recent.size() - Math.max(1, pace.count() - spared);
        if (beyond >= 0) {
            return Optional.of(pace.period().minus(recent.get(beyond).elapsed()));
        }
        recent.add(time.stopwatch());
        return Optional.empty();
    }
}
