package dev.formferry.worker;

import static dev.formferry.model.stored.RecordTypes.TROUBLE_REPORT;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.model.status.ReportKeys;
import dev.formferry.model.status.Trouble;
import dev.formferry.model.text.Text;
import dev.formferry.worker.bounces.BounceMailbox;
import dev.formferry.worker.engine.WorkerServices;
import dev.formferry.worker.mail.Relay;
import dev.formferry.worker.mail.Relays;
import dev.formferry.worker.mail.SenderHolds;
import dev.formferry.worker.webhook.WebhookAgent;
import io.micrometer.core.instrument.Gauge;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Tells Kafka what holds this worker up, whenever that changes, so that the status can say why mail is not flowing. */
@Component
final class TroubleReports {
    private final WorkerServices worker;
    private final Relays relays;
    private final BounceMailbox mailbox;
    private final SenderHolds holds;
    private final WebhookAgent webhooks;
    private final Instant started;
    private final Map<String, WorkerReport> reported = new HashMap<>();

    TroubleReports(
            WorkerServices worker, Relays relays, BounceMailbox mailbox, SenderHolds holds, WebhookAgent webhooks) {
        this.worker = worker;
        this.relays = relays;
        this.mailbox = mailbox;
        this.holds = holds;
        this.webhooks = webhooks;
        this.started = worker.platform().clock().instant();
        Gauge.builder("formferry.relay.up", () -> relays.inUse().trouble().isEmpty() ? 1 : 0)
                .description("0 while this worker has paused because of its relay")
                .register(worker.platform().meters());
    }

    @Scheduled(fixedDelay = 500)
    void reportChanges() {
        Map<String, WorkerReport> current = current();
        Set<String> keys = new HashSet<>(reported.keySet());
        keys.addAll(current.keySet());
        for (String key : keys) {
            WorkerReport report = current.get(key);
            if (!Objects.equals(report, reported.get(key))
                    && worker.platform().kafka().isUp()) {
                try {
                    worker.writer().write(TROUBLE_REPORT.putOrRemove(key, Optional.ofNullable(report)));
                } catch (Problem stopping) {
                    return;
                }
                reported.compute(key, (same, earlier) -> report);
            }
        }
    }

    private Map<String, WorkerReport> current() {
        Config config = worker.platform().config().get();
        Map<String, WorkerReport> reports = new HashMap<>();
        Relay relay = relays.inUse();
        relays.reasonToFallBack()
                .ifPresent(fault -> add(
                        reports,
                        Trouble.Kind.ON_FALLBACK,
                        "",
                        fault.since(),
                        "Mail goes by the fallback, " + relay.settings().relay() + ". The first relay: "
                                + fault.reason()));
        mailbox.trouble()
                .ifPresent(
                        why -> add(reports, Trouble.Kind.BOUNCES_UNREAD, "", started, "Bounces are not read: " + why));
        relay.trouble().ifPresent(pause -> add(reports, Trouble.Kind.RELAY_PAUSED, "", pause.since(), pause.reason()));
        relay.slowdown()
                .ifPresent(slow -> add(
                        reports,
                        Trouble.Kind.SLOWED,
                        "",
                        slow.since(),
                        "Sending has slowed down, as the relay asked: " + slow.reason()));
        // A held mail comes back by the first retry tier at the earliest.
        for (SenderHolds.Hold hold :
                holds.current(relay.longestProbe().plus(config.retry().delay(1)))) {
            String sender = hold.route().sender();
            Trouble.Kind kind =
                    hold.route().owners().isEmpty() ? Trouble.Kind.AUTO_REPLIES_HELD : Trouble.Kind.SENDER_HELD;
            String which = kind == Trouble.Kind.SENDER_HELD ? "mail" : "auto-replies";
            add(
                    reports,
                    kind,
                    sender,
                    hold.since(),
                    "The relay refuses " + which + " from " + sender + ": " + hold.reason());
        }
        webhooks.troubles()
                .forEach((origin, reason) -> add(
                        reports,
                        Trouble.Kind.ENDPOINT_PAUSED,
                        origin,
                        started,
                        "Webhook calls to " + origin + " are held back: " + reason + "."));
        if (config.mail().driver() == MailSettings.Driver.INBOX) {
            add(
                    reports,
                    Trouble.Kind.INBOX_DRIVER,
                    "",
                    started,
                    "No mail is really sent: mail.driver is inbox, so it lands in "
                            + config.mail().inbox() + ".");
        }
        return reports;
    }

    private void add(Map<String, WorkerReport> reports, Trouble.Kind kind, String subject, Instant since, String text) {
        reports.put(
                ReportKeys.key(worker.name(), kind, subject),
                new WorkerReport(worker.name(), since, Text.shorten(text, 1000)));
    }
}
