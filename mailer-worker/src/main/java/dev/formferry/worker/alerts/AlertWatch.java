package dev.formferry.worker.alerts;

import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.status.StatusReader;
import dev.formferry.worker.engine.WorkerServices;
import dev.formferry.worker.mail.Notices;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker has the alerts. */
@Component
final class AlertWatch implements AutoCloseable {
    private final WorkerServices worker;
    private final Alerts alerts;

    AlertWatch(WorkerServices worker, StatusReader status, DeadLetters deadLetters, Notices notices) {
        this.worker = worker;
        this.alerts = new Alerts(worker.platform(), status, deadLetters, notices);
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    synchronized void look() {
        boolean leads = worker.platform().kafka().isUp()
                ? worker.leadership().isHeld()
                : worker.leadership().wasHeldLast();
        alerts.lookIfDue(leads ? Alerts.Duty.ALL : Alerts.Duty.NONE);
    }

    /** After a look that is under way, so that what it has sent is recorded. */
    @Override
    public synchronized void close() {
        alerts.close();
    }
}
