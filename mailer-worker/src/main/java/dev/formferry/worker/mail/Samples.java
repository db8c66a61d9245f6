package dev.formferry.worker.mail;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Made-up submissions, for trying templates. */
final class Samples {
    private Samples() {}

    /** The form's own fields with sample values, except where values are given. */
    static Submission submission(String name, FormSettings form, Map<String, String> given, Instant now) {
        Map<String, String> values = new LinkedHashMap<>();
        form.fields().forEach((field, rules) -> {
            if (!field.endsWith(".*") && !rules.wantFile()) {
                values.put(field, rules.has("email") ? "visitor@example.com" : "Sample " + Text.words(field));
            }
        });
        values.putAll(given);
        if (values.isEmpty()) {
            values.put("email", "visitor@example.com");
            values.put("message", "Sample message");
        }
        List<Field> fields = values.entrySet().stream()
                .map(field -> Field.of(field.getKey(), field.getValue()))
                .toList();
        return new Submission(
                SubmissionIds.next(now),
                name,
                now,
                fields,
                List.of(),
                new Submission.Hints(null, values.get("email"), null),
                List.of(Destination.OWNER),
                false,
                null);
    }
}
