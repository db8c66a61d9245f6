package dev.formferry.worker.mail;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.ByteSize;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What a mail template can name: each field, and {@code submission} for the rest. */
final class TemplateModel {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm 'UTC'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    private TemplateModel() {}

    static Map<String, Object> of(Submission submission, FormSettings form) {
        Map<String, Object> model = new HashMap<>();
        submission.fields().forEach(field -> model.put(field.name(), field.text()));
        // No field may pose as a part of "submission".
        model.keySet().removeIf(name -> name.startsWith("submission."));
        model.put(
                "submission",
                Map.of(
                        "id", submission.id(),
                        "form", submission.form(),
                        "title", form.titleOr(submission.form()),
                        "receivedAt", TIME.format(submission.receivedAt()),
                        "site", requireNonNullElse(submission.hints().site(), ""),
                        "replyTo",
                                Optional.ofNullable(submission.hints().replyTo())
                                        .filter(address ->
                                                Mailbox.sendable(address).isPresent())
                                        .orElse(""),
                        "fields",
                                submission.fields().stream()
                                        .map(field -> field(field, form))
                                        .toList(),
                        "files",
                                submission.files().stream()
                                        .map(file -> file(file, form))
                                        .toList()));
        return model;
    }

    private static Map<String, Object> field(Field field, FormSettings form) {
        return Map.of(
                "name",
                field.name(),
                "label",
                Text.capitalize(form.label(field.name())),
                "value",
                field.text(),
                "values",
                field.values());
    }

    private static Map<String, Object> file(StoredFile file, FormSettings form) {
        return Map.of(
                "label",
                Text.capitalize(form.label(file.field())),
                "name",
                file.name(),
                "size",
                new ByteSize(file.size()).toString());
    }
}
