package dev.formferry.worker;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Platform;
import dev.formferry.model.records.Channel;
import dev.formferry.worker.delivery.Suspicions;
import dev.formferry.worker.mail.MailCourier;
import dev.formferry.worker.pipeline.Pipeline;
import dev.formferry.worker.smtp.Relay;
import dev.formferry.worker.webhook.WebhookCourier;
import io.micrometer.core.instrument.Gauge;
import java.util.UUID;

/** One worker. Any number may run against the same Kafka; they share its partitions. */
public final class Worker implements AutoCloseable {
    private final Pipeline mail;
    private final Pipeline webhooks;
    private final RelayReports reports;

    public Worker(Platform platform) {
        String name = requireNonNullElse(System.getenv("HOSTNAME"), "worker").replaceAll("[^\\w.-]", "") + "-"
                + UUID.randomUUID().toString().substring(0, 8);
        Relay relay = new Relay(() -> platform.config().get().mail(), platform.clock());
        Gauge.builder("formferry.relay.up", () -> relay.trouble().isEmpty() ? 1 : 0)
                .description("0 while this worker has paused because of its relay")
                .register(platform.meters());
        Suspicions suspicions = new Suspicions(platform.clock());
        mail = new Pipeline(
                Channel.MAIL,
                name,
                platform,
                () -> platform.config().get().mail().connections(),
                () -> new MailCourier(platform, relay, suspicions));
        WebhookCourier courier = new WebhookCourier(platform.config(), platform.clock());
        webhooks = new Pipeline(Channel.WEBHOOK, name, platform, () -> WebhookCourier.CALLS_AT_ONCE, () -> courier);
        reports = new RelayReports(name, platform, relay);
    }

    public void start() {
        mail.start();
        webhooks.start();
        reports.start();
    }

    /** Finishes what is on the wire and hands over its partitions, so that nothing is repeated. */
    @Override
    public void close() {
        webhooks.stop();
        mail.close();
        webhooks.close();
        reports.close();
    }
}
