package dev.formferry.ingest.form;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.kafka.KafkaWatch;
import org.springframework.stereotype.Component;

/** Makes sure that a form is called unknown only if it is: a console may have made it a moment ago. */
@Component
public record FormLookup(Forms forms, KafkaWatch kafka) {
    /** The same request, under the newest configuration if the one that it has lacks its form. */
    public FormContext confirmed(FormContext context) {
        String name = context.formName();
        if (name == null || context.form() != null) {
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
