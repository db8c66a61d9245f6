package dev.formferry.ingest.kafka;

import dev.formferry.model.Problem;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Gives each {@link Reporter} its turn. */
@Component
final class Reporting {
    private static final Logger log = LoggerFactory.getLogger(Reporting.class);

    private final List<Reporter> reporters;
    private final KafkaWatch kafka;
    private final Forms forms;

    Reporting(List<Reporter> reporters, KafkaWatch kafka, Forms forms) {
        this.reporters = reporters;
        this.kafka = kafka;
        this.forms = forms;
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void reportAll() {
        // Until the console's forms have been read, they would all be taken for deleted.
        if (!kafka.isUp() || !forms.haveBeenRead()) {
            return;
        }
        for (Reporter reporter : reporters) {
            try {
                reporter.report();
            } catch (Problem kafkaIsAway) {
                log.debug("A report is written later.", kafkaIsAway);
            }
        }
    }
}
