package dev.formferry.console.forms;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.RecordWriter;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Submits sample values to a form's recipients and webhooks. */
@Component
public final class TrialPosts {

    private final Forms forms;
    private final FormChanges changes;
    private final RecordWriter writer;
    private final Clock clock;

    TrialPosts(Forms forms, FormChanges changes, RecordWriter writer, Clock clock) {
        this.forms = forms;
        this.changes = changes;
        this.writer = writer;
        this.clock = clock;
    }

    /** Returns the submission's id. */
    public String post(String name) {
        FormSettings form = changes.form(name);
        Submission sample =
                Samples.submission(name, forms.get(), List.of(), clock.instant().truncatedTo(ChronoUnit.MILLIS));
        List<Destination> destinations = Stream.concat(
                        Stream.of(Destination.OWNER)
                                .filter(owner -> !form.mail().to().isEmpty()),
                        Webhook.destinations(form.mail().webhooks()).stream())
                .toList();
        Submission test = new Submission(
                sample.id(),
                name,
                sample.receivedAt(),
                sample.fields(),
                List.of(),
                sample.hints(),
                destinations,
                List.of(),
                false,
                null,
                null,
                null,
                null,
                forms.inForce().generationOf(name));
        writer.write(SUBMISSION.put(null, test.id(), test));
        return test.id();
    }
}
