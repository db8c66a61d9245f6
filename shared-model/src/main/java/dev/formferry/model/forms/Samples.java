package dev.formferry.model.forms;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Made-up submissions, for trying templates and forms. */
public final class Samples {
    private Samples() {}

    /** The form's own fields with sample values, except where values are given. */
    public static Submission submission(String name, Config config, List<Field> given, Instant now) {
        FormSettings form = config.form(name).orElseThrow();
        Map<String, Field> fields = new LinkedHashMap<>();
        form.content().fields().forEach((field, rules) -> {
            if (!field.contains("*") && !rules.wantFile()) {
                fields.put(field, Field.of(field, sample(field, rules)));
            }
        });
        given.forEach(field -> fields.put(field.name(), field));
        if (fields.isEmpty()) {
            List.of("name", "email", "message")
                    .forEach(field -> fields.put(field, Field.of(field, sample(field, FieldRules.NONE))));
        }
        String visitor = fields.getOrDefault("email", Field.of("email", sample("email", FieldRules.NONE)))
                .text();
        String domain = form.mail().senderBy(config.relayOf(form)).domain();
        Submission.Hints hints = new Submission.Hints(null, visitor, null, null, null, domain, true);
        return Submission.madeUp(name, 0, now, List.copyOf(fields.values()), hints, List.of());
    }

    public static Submission of(String form, List<Field> fields, @Nullable String visitor, Instant now) {
        return Submission.madeUp(form, 0, now, fields, Submission.Hints.NONE.withReplyTo(visitor), List.of());
    }

    private static String sample(String field, FieldRules rules) {
        return rules.find("in")
                .flatMap(in -> in.parameters().stream().findFirst())
                .orElse(
                        rules.has("email") || field.equals("email")
                                ? "visitor@example.com"
                                : "Sample " + FieldNames.words(field));
    }
}
