package dev.formferry.worker.audit;

import dev.formferry.model.Problem;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.Leadership;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker audits every channel, soon after it has taken the lead and then every twenty seconds. */
@Component
final class AuditSchedule {
    private static final Logger log = LoggerFactory.getLogger(AuditSchedule.class);
    private static final Duration INTERVAL = Duration.ofSeconds(20);

    /** Time for the workers to commit the offsets that they have started from. */
    private static final Duration AFTER_TAKING_THE_LEAD = Duration.ofSeconds(2);

    private final Audit audit;
    private final Leadership leadership;
    private final KafkaWatch kafka;
    private final Stopwatch sinceRound;
    private boolean complained;

    AuditSchedule(Audit audit, Leadership leadership, KafkaWatch kafka, TimeSource time) {
        this.audit = audit;
        this.leadership = leadership;
        this.kafka = kafka;
        this.sinceRound = time.overdueStopwatch();
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void auditIfDue() {
        Duration led = leadership.heldFor().minus(AFTER_TAKING_THE_LEAD);
        if (led.isNegative() || !kafka.isUp() || !(sinceRound.hasRun(INTERVAL) || sinceRound.hasRun(led))) {
            return;
        }
        try {
            boolean more = true;
            while (more && leadership.isHeld()) {
                more = false;
                for (Channel channel : Channel.values()) {
                    more |= !kafka.retryTiers(channel).isEmpty() && audit.round(channel);
                }
            }
            complained = false;
        } catch (Problem problem) {
            if (!complained && kafka.isUp() && leadership.isHeld()) {
                log.warn("The audit was cut short, and goes on in a moment. {}", problem.getMessage());
                complained = true;
            }
        } finally {
            sinceRound.restart();
        }
    }
}
