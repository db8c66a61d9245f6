package dev.formferry.ingest.form;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import org.springframework.stereotype.Component;

/** Looks again before a form is reported as unknown, since a console may have created the form a moment ago. */
@Component
public final class FormLookup {
    private final Forms forms;
    private final KafkaWatch kafka;

    FormLookup(Forms forms, KafkaWatch kafka) {
        this.forms = forms;
        this.kafka = kafka;
    }

    /** Returns the context unchanged if its form is known, and otherwise a context with the newest configuration. */
    public FormContext confirmed(FormContext context) {
        String name = context.formName();
        if (name == null || (context.form() != null && context.inForce().settled())) {
            return context;
        }
        // While Kafka is away, no form can be made.
        boolean current = forms.catchUp() || (!kafka.isUp() && forms.haveBeenRead());
        FormContext fresh = new FormContext(context.request(), forms.inForce(), name, context.audience());
        if (fresh.form() == null && (!current || forms.isStored(name))) {
            throw Refusal.unavailable();
        }
        return fresh;
    }
}
