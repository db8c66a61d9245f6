package dev.formferry.worker.alerts;

import dev.formferry.model.config.Config;
import dev.formferry.model.time.Background;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.mail.Notices;
import dev.formferry.worker.webhook.Pacing;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker has the alerts. They get a thread of their own, since the shared ones may all be waiting for Kafka to take a write. */
@Component
final class AlertWatch implements AutoCloseable {
    private final Supplier<Config> liveConfig;
    private final Alerts alerts;
    private final Leadership leadership;
    private final Background background = new Background("alerts", this::look);
    private boolean started;

    AlertWatch(
            Supplier<Config> liveConfig,
            KafkaWatch kafka,
            KafkaClients clients,
            StatusReader status,
            Notices notices,
            Pacing pacing,
            Leadership leadership,
            TimeSource time) {
        this.alerts = new Alerts(
                liveConfig, kafka::isUp, clients, status::read, new AlertChannels(notices, pacing, time)::of, time);
        this.liveConfig = liveConfig;
        this.leadership = leadership;
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void startIfNeeded() {
        if (!started && liveConfig.get().hasAlertsOrAHeartbeat()) {
            started = true;
            background.start();
        }
    }

    private Duration look() {
        alerts.lookIfDue(
                leadership.isHeld()
                        ? Alerts.Duty.ALL
                        : leadership.isKnownToFollow() ? Alerts.Duty.NONE : Alerts.Duty.KAFKA);
        return Duration.ofSeconds(1);
    }

    @Override
    public void close() {
        background.close();
        alerts.close();
    }
}
