package dev.formferry.console.forms;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.model.config.FormMail;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.RecordWriter;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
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
        FormMail mail = changes.form(name).mail();
        List<Destination> destinations = new ArrayList<>(mail.to().isEmpty() ? List.of() : List.of(Destination.OWNER));
        destinations.addAll(Webhook.destinations(mail.webhooks()));
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Submission sample = Samples.submission(name, forms.get(), List.of(), now);
        int generation = forms.inForce().generationOf(name);
        Submission test = Submission.madeUp(name, generation, now, sample.fields(), sample.hints(), destinations);
        writer.write(SUBMISSION.put(null, test.id(), test));
        return test.id();
    }
}
