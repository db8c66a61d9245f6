package dev.formferry.worker.webhook;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonInclude;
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
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** The body of a webhook call, in each format. */
final class Payloads {
    /** Slack advises at most 4,000 characters; Discord refuses more than 2,000. */
    private static final int SLACK_LIMIT = 3900;

    private static final int DISCORD_LIMIT = 2000;
    private static final Pattern GROUP_MENTION = Pattern.compile("(?i)@(?=everyone|here|channel|all\\b)");
    private static final Pattern MARKDOWN = Pattern.compile("(?m)[\\\\*_~`|<>\\[\\]]|^[#-]");

    private Payloads() {}

    static byte[] of(Webhook.Format format, Submission submission, FormSettings form) {
        Object payload = switch (format) {
            case STANDARD -> standard(submission);
            case SLACK -> slack(submission, form);
            case DISCORD -> discord(submission, form);
        };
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

    /** Slack's mentions and links all start with "<", which is escaped. */
    private static Map<String, Object> slack(Submission submission, FormSettings form) {
        UnaryOperator<String> escape =
                text -> text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
        String text = message(submission, form, SLACK_LIMIT, escape);
        return Map.of("text", text, "mrkdwn", false, "link_names", false, "unfurl_links", false, "unfurl_media", false);
    }

    /** Flag 4 turns off link previews. */
    private static Map<String, Object> discord(Submission submission, FormSettings form) {
        String content = message(
                submission, form, DISCORD_LIMIT, text -> MARKDOWN.matcher(text).replaceAll("\\\\$0"));
        return Map.of("content", content, "allowed_mentions", Map.of("parse", List.of()), "flags", 4);
    }

    /** Long values are cut until it fits, so that one essay does not push out the address after it. */
    private static String message(Submission submission, FormSettings form, int limit, UnaryOperator<String> escape) {
        String ending = "\nReceived " + Language.ENGLISH.describe(submission.receivedAt(), form.timeZone())
                + "\nReference " + submission.id();
        String text = "";
        for (int longest = limit;
                longest >= 40 && (text.isEmpty() || text.length() + ending.length() > limit);
                longest = longest * 4 / 5) {
            // Some services that take these formats read mentions from plain text; a zero-width space breaks them.
            text = GROUP_MENTION
                    .matcher(escape.apply(lines(submission, form, longest)))
                    .replaceAll("@" + Character.toString(0x200B));
        }
        return Text.shorten(text, limit - ending.length()) + ending;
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
