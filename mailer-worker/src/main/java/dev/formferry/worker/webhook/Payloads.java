package dev.formferry.worker.webhook;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.formferry.model.config.Chat;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** The body of a webhook call, in each format. */
final class Payloads {

    private static final Pattern GROUP_MENTION = Pattern.compile("(?i)@(?=everyone|here|channel|all\\b)");

    private Payloads() {}

    static byte[] of(Webhook webhook, Submission submission, FormSettings form) {
        return json(Chat.of(webhook.format())
                .<Object>map(chat -> chat.body(message(submission, form, chat), webhook.url()))
                .orElseGet(() -> standard(submission)));
    }

    /** For a call that is no delivery: a program gets the event, and a chat the text. */
    static byte[] of(Webhook webhook, Object event, String text) {
        return json(Chat.of(webhook.format())
                .<Object>map(chat -> chat.body(chat.escape(text), webhook.url()))
                .orElse(event));
    }

    private static byte[] json(Object payload) {
        return JsonMapper.shared().writeValueAsBytes(payload);
    }

    private static Event standard(Submission submission) {
        Data data = new Data(
                submission.id(),
                submission.form(),
                Field.asMap(submission.fields()),
                submission.files(),
                submission.hints().replyTo(),
                submission.hints().subject());
        return new Event("submission.received", submission.receivedAt(), data);
    }

    /** Long values are cut until the message fits, so that one long text does not push out the fields after it. */
    private static String message(Submission submission, FormSettings form, Chat chat) {
        int limit = chat.limit();
        String ending = "\nReceived " + Language.ENGLISH.describe(submission.receivedAt(), form.timeZone())
                + "\nReference " + submission.id();
        String text = "";
        for (int longest = limit;
                longest >= 40 && (text.isEmpty() || chat.size(text + ending) > limit);
                longest = longest * 4 / 5) {
            // Some services that take these formats read mentions from plain text; a zero-width space breaks them.
            text = GROUP_MENTION
                    .matcher(chat.escape(lines(submission, form, longest)))
                    .replaceAll("@" + Chat.BREAK);
        }
        // With very many fields, the last ones go.
        text = Text.shorten(text, limit - ending.length());
        while (chat.size(text + ending) > limit) {
            text = Text.shorten(text, text.length() * 9 / 10);
        }
        return text + ending;
    }

    private static String lines(Submission submission, FormSettings form, int longest) {
        List<Field> answers = form.answers(submission.fields());
        Stream<String> subject = Stream.ofNullable(submission.hints().subject())
                .map(text -> "Subject: " + Text.shorten(Text.oneLine(text), longest));
        Stream<String> address = Stream.ofNullable(submission.hints().replyTo())
                .filter(text -> answers.stream().noneMatch(field -> field.text().equals(text)))
                .map(text -> "Reply to: " + text);
        Stream<String> fields = answers.stream()
                .map(field ->
                        Text.shorten(form.heading(field.name()), 60) + ": " + Text.shorten(field.text(), longest));
        Stream<String> files = submission.files().stream().map(file -> "File: " + file.name());
        return Stream.of(subject, address, fields, files)
                .flatMap(lines -> lines)
                .collect(joining("\n", "New submission: " + form.titleOr(submission.form()) + "\n", ""));
    }

    record Event(String type, Instant timestamp, Data data) {}

    record Data(
            String id,
            String form,
            Map<String, Object> fields,

            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<StoredFile> files,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String replyTo,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String subject) {}
}
