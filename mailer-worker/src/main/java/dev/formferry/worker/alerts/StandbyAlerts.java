package dev.formferry.worker.alerts;

import dev.formferry.model.config.Config;
import dev.formferry.model.time.Background;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.records.Topics;
import dev.formferry.worker.mail.Notices;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends alerts from a process that has no worker, since a worker cannot report that no worker runs. A consumer group
 * picks one such process.
 */
public final class StandbyAlerts implements AutoCloseable {
    private final Supplier<Config> liveConfig;
    private final KafkaWatch kafka;

    private final StatusReader status;
    private final Alerts alerts;
    private final Background background = new Background("standby-alerts", this::look);
    private @Nullable Consumer<String, byte[]> member;

    public StandbyAlerts(
            Supplier<Config> liveConfig, KafkaWatch kafka, KafkaClients clients, FileStore files, TimeSource time) {
        this.liveConfig = liveConfig;
        this.kafka = kafka;
        this.status = new StatusReader(clients, time);
        AlertChannels channels = new AlertChannels(Notices.of(liveConfig, files, time), time);
        this.alerts = new Alerts(liveConfig, kafka::isUp, clients, status::read, channels::of, time);
    }

    public void start() {
        background.start();
    }

    private Duration look() {
        if (!liveConfig.get().alertsSomebody() || !kafka.isUp()) {
            leave();
            return Duration.ofSeconds(1);
        }
        if (member == null) {
            Topics topics = kafka.cluster().topics();
            Map<String, Object> tuning = new HashMap<>();
            tuning.put("group.id", topics.prefix() + "alerts");
            tuning.put("group.protocol", "classic");
            tuning.put("session.timeout.ms", 10_000);
            tuning.put("auto.offset.reset", "latest");
            member = kafka.cluster().consumer(tuning);
            member.subscribe(List.of(topics.workers()));
        }
        member.poll(Duration.ofMillis(200));
        alerts.lookIfDue(member.assignment().isEmpty() ? Alerts.Duty.NONE : Alerts.Duty.STANDBY);
        return Duration.ofSeconds(1);
    }

    private void leave() {
        if (member != null) {
            member.close(CloseOptions.timeout(Duration.ofSeconds(1)));
            member = null;
        }
    }

    @Override
    public void close() {
        background.close();
        leave();
        alerts.close();
        status.close();
    }
}
