package dev.formferry.worker.webhook;

import dev.formferry.model.Platform;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.records.Submission;
import dev.formferry.model.stored.Delivery;
import dev.formferry.worker.engine.DeliveryAgent;
import dev.formferry.worker.engine.Verdict;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/** Calls webhooks. All of a worker's webhook threads share one. */
@Component
public final class WebhookAgent implements DeliveryAgent {
    public static final int CALLS_AT_ONCE = 64;

    private final Forms forms;
    private final Clock clock;
    private final WebhookClient client;
    private final Map<WebAddress, Endpoint> endpoints = new ConcurrentHashMap<>();

    WebhookAgent(Platform platform) {
        this.forms = platform.forms();
        this.clock = platform.clock();
        this.client = new WebhookClient(clock);
    }

    @Override
    public long nanosUntilTurn(boolean blockedBefore) {
        return 0;
    }

    @Override
    public Verdict deliver(Delivery delivery) {
        Submission submission = delivery.submission();
        Instant notBefore = delivery.soFar().notBefore();
        if (notBefore != null && clock.instant().isBefore(notBefore)) {
            return Verdict.waitInTier("the endpoint asked for more time", notBefore);
        }
        Optional<FormSettings> form = forms.of(submission);
        Optional<Webhook> webhook =
                form.flatMap(known -> Webhook.find(known.webhooks(), delivery.destination(), submission));
        if (webhook.isEmpty()) {
            return Verdict.retry("this webhook is not in this worker's configuration");
        }
        Endpoint endpoint = endpoints.computeIfAbsent(webhook.get().url(), first -> new Endpoint(clock));
        return endpoint.call(() ->
                client.post(webhook.get(), delivery, Payloads.of(webhook.get().format(), submission, form.get())));
    }

    /** Why calls are held back, by the endpoint's host alone: the rest of its address is often its secret. */
    public Map<String, String> troubles() {
        Map<String, String> troubles = new HashMap<>();
        endpoints.forEach(
                (address, endpoint) -> endpoint.trouble().ifPresent(why -> troubles.put(address.origin(), why)));
        return troubles;
    }

    public void resumeAll() {
        endpoints.values().forEach(Endpoint::resume);
    }
}
