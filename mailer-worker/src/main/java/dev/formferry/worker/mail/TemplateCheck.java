package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.config.reading.Mistakes;
import java.time.Instant;
import java.util.Map;

/** Renders each form's mail once, so that a template that throws is found before a visitor's post meets it. */
public final class TemplateCheck implements ConfigCheck {
    @Override
    public void check(Config config, Mistakes mistakes) {
        config.forms().forEach((name, form) -> {
            if (form.subject() == null
                    && form.templates().text() == null
                    && form.templates().html() == null) {
                return;
            }
            try {
                OwnerMail.render(Samples.submission(name, form, Map.of(), Instant.EPOCH), form, config.mail());
            } catch (RuntimeException broken) {
                mistakes.add("forms." + name + ".templates", "a template fails: " + Problem.reason(broken));
            }
        });
    }
}
