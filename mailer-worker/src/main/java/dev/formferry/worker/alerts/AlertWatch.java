package dev.formferry.worker.alerts;

import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.worker.engine.Leadership;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker has the alerts. */
@Component
record AlertWatch(Alerts alerts, KafkaWatch kafka, Leadership leadership) {
    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void look() {
        boolean leads = kafka.isUp() ? leadership.isHeld() : leadership.wasHeldLast();
        alerts.lookIfDue(leads ? Alerts.Duty.ALL : Alerts.Duty.NONE);
    }
}
