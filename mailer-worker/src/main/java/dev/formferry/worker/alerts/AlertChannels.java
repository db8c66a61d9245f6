package dev.formferry.worker.alerts;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.web.outbound.Outbound;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.Notices;
import dev.formferry.worker.webhook.Pacing;
import dev.formferry.worker.webhook.WebhookClient;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The channels by which alerts are sent. No channel queues an alert in Kafka. */
public final class AlertChannels {

    private final Notices notices;
    private final Pacing pacing;
    private final Clock clock;

    AlertChannels(Notices notices, Pacing pacing, Clock clock) {
        this.notices = notices;
        this.pacing = pacing;
        this.clock = clock;
    }

    /** For a process that delivers to no webhooks, and so shares their pace with nobody. */
    public AlertChannels(Notices notices, Clock clock) {
        this(notices, new Pacing(TimeSource.of(clock)), clock);
    }

    /** Returns the channels by a stable name. Each channel sends an alert or throws a {@link Problem}. */
    Map<String, Consumer<Alert>> of(Config config) {
        Map<String, Consumer<Alert>> channels = new LinkedHashMap<>();
        // Webhooks first: a relay that hangs must not hold them up.
        for (Webhook webhook : config.alerts().webhooks()) {
            channels.put(Digests.name(webhook.url().toString()), alert -> call(webhook, alert, config));
        }
        if (!config.alertRecipients().isEmpty()) {
            channels.put("mail", alert -> notices.send(config.alertRecipients(), alert.subject(), alert.text(config)));
        }
        return channels;
    }

    /** Sends a test by every channel and calls the heartbeat. Throws a {@link Problem} that names each that failed. */
    public static void test(Config config, Clock clock) {
        List<String> failures = new ArrayList<>();
        try (FileStore files = FileStore.of(config.files())) {
            Notices notices = Notices.of(() -> config, files, clock);
            List<Consumer<Alert>> all =
                    new ArrayList<>(new AlertChannels(notices, clock).of(config).values());
            Optional.ofNullable(config.alerts().heartbeatUrl()).ifPresent(url -> all.add(alert -> beat(url)));
            for (Consumer<Alert> channel : all) {
                try {
                    channel.accept(new Alert(Advice.TEST, clock.instant(), 1, false, "", List.of()));
                } catch (Problem failure) {
                    failures.add("A test alert was not sent: " + failure.getMessage());
                }
            }
        }
        if (!failures.isEmpty()) {
            throw new Problem(String.join("\n", failures));
        }
    }

    static void beat(WebAddress monitor) {
        try {
            int status = Outbound.get(monitor.uri(), Duration.ofSeconds(10));
            if (status >= 400) {
                throw new Problem("the heartbeat at " + monitor.origin() + " was answered with HTTP " + status);
            }
        } catch (IOException failure) {
            throw new Problem("the heartbeat at " + monitor.origin() + " cannot be reached", failure);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void call(Webhook webhook, Alert alert, Config config) {
        if (pacing.take(webhook, 0).isPresent()) {
            throw new Problem("the webhook at " + webhook.url().origin() + " would drop another message just now");
        }
        Verdict verdict = new WebhookClient(clock)
                .tell(webhook, alert.id(), alert.event(clock.instant()), alert.subject() + "\n" + alert.text(config));
        if (!verdict.is(Verdict.Kind.SENT)) {
            throw new Problem("the webhook at " + webhook.url().origin() + ": " + verdict.answer());
        }
    }
}
