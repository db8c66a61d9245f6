package dev.formferry.worker.mail.rendering;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.ByteSize;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.forms.Warnings;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.ui.ModelMap;

/** What a mail template can name: each field, and {@code submission} for the rest. */
final class TemplateModel {
    private static final Pattern ENCODED_WORD = Pattern.compile("(?i)=\\?.*\\?[bq]\\?");

    private TemplateModel() {}

    static Map<String, Object> of(Submission submission, FormSettings form, Language reader, Links links) {
        return of(submission, form, reader, links, replyAddress(submission).isPresent());
    }

    /** @param hasReplyTo whether a reply to the mail goes to the visitor */
    static Map<String, Object> of(
            Submission submission, FormSettings form, Language reader, Links links, boolean hasReplyTo) {
        Map<String, Object> model = new HashMap<>();
        List<Field> readable = Passwords.hide(submission.fields());
        readable.forEach(field -> model.put(FieldNames.path(field.name()), field.text()));
        List<Map<String, Object>> fields = new ArrayList<>();
        List<Map<String, Object>> answers = new ArrayList<>();
        for (Field field : readable) {
            model.put(field.name(), field.text());
            Map<String, Object> shown = field(field, form);
            fields.add(shown);
            if (!form.content().isForeignSetting(field.name())) {
                answers.add(shown);
            }
        }
        // No field may pose as a part of "submission".
        model.keySet().removeIf(name -> name.startsWith("submission."));
        Submission.Hints hints = submission.hints();
        String address = requireNonNullElse(hints.replyTo(), "");
        model.put(
                "submission",
                new ModelMap()
                        .addAttribute("id", submission.id())
                        .addAttribute("link", links.console())
                        .addAttribute("spamLink", links.spam())
                        .addAttribute("form", submission.form())
                        .addAttribute("title", form.mail().titleOr(submission.form()))
                        .addAttribute("receivedAt", reader.describe(submission.receivedAt(), form.timeZone()))
                        .addAttribute("subject", Text.oneLine(requireNonNullElse(hints.subject(), "")))
                        .addAttribute("address", address)
                        .addAttribute("warning", Warnings.about(submission))
                        .addAttribute("answers", answers)
                        .addAttribute("site", requireNonNullElse(hints.site(), ""))
                        .addAttribute("page", hints.pageOrSite().orElse(""))
                        .addAttribute(
                                "ip",
                                submission.client() == null
                                        ? ""
                                        : submission.client().ip())
                        .addAttribute("replyTo", hasReplyTo ? address : "")
                        .addAttribute("fields", fields)
                        .addAttribute(
                                "files",
                                submission.files().stream()
                                        .map(file -> file(file, form))
                                        .toList()));
        return model;
    }

    private static Map<String, Object> field(Field field, FormSettings form) {
        String name = field.name();
        return Map.of(
                "name",
                name,
                "label",
                form.heading(name),
                "value",
                field.text(),
                "values",
                field.values(),
                "dir",
                Text.direction(field.text()));
    }

    private static Map<String, Object> file(StoredFile file, FormSettings form) {
        String size = new ByteSize(file.size()).toString();
        return Map.of("label", form.heading(file.field()), "name", file.name(), "size", size);
    }

    /** Some readers decode an encoded word even where they must not, and would show another address than was typed. */
    static Optional<String> replyAddress(Submission submission) {
        return Optional.ofNullable(submission.hints().replyTo())
                .flatMap(Mailbox::sendable)
                .filter(address -> !ENCODED_WORD.matcher(address).find());
    }
}
