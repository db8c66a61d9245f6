package dev.formferry.console.forms;

import dev.formferry.model.records.Trouble;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.troubles.StandingTroubles;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Raises {@code config_broken} for each console form that an edit of the file has put out of order. */
@Component
final class UnreadableForms {
    private static final String SUBJECT = "the form ";

    private final Forms forms;
    private final KafkaWatch kafka;
    private final StandingTroubles troubles;

    UnreadableForms(Forms forms, KafkaWatch kafka, StandingTroubles troubles) {
        this.forms = forms;
        this.kafka = kafka;
        this.troubles = troubles;
    }

    @Scheduled(fixedDelay = 10, timeUnit = TimeUnit.SECONDS)
    void report() {
        if (!kafka.isUp() || !forms.inForce().settled()) {
            return;
        }
        Map<String, String> unreadable = forms.unreadable();
        unreadable.forEach((name, mistake) -> troubles.raise(
                Trouble.Kind.CONFIG_BROKEN,
                SUBJECT + name,
                "The console's form " + name + " takes no posts and sends no mail, because of its setting " + mistake));
        troubles.endUnless(
                Trouble.Kind.CONFIG_BROKEN,
                subject -> !subject.startsWith(SUBJECT) || unreadable.containsKey(subject.substring(SUBJECT.length())));
    }
}
