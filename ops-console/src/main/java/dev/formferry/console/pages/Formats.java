package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.console.index.Indexed;
import dev.formferry.model.fields.ForeignSettings;
import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.ui.ModelMap;

/** How the pages show times, numbers and submissions in a list. */
final class Formats {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "d MMM uuuu, HH:mm:ss 'UTC'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    private Formats() {}

    /** In UTC. The script turns it into the configured time zone, or else the reader's own. */
    static Template.Markup time(Instant time) {
        return new Template.Markup("<time datetime=\"" + time + "\">" + TIME.format(time) + "</time>");
    }

    static String number(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    static String destination(Destination destination) {
        if (destination.equals(Destination.OWNER)) {
            return "Mail to the owner";
        }
        return Text.capitalize(destination.name().replace(':', ' '));
    }

    /** Finer than the API's five states, which have no word for these two. */
    static String state(Indexed row) {
        String state = row.overall().state();
        if (state.equals("dead") && row.overall().finished()) {
            return "discarded";
        }
        return state.equals("sent") && row.submission().destinations().isEmpty() ? "stored" : state;
    }

    static String sender(Submission submission) {
        return UsualFields.visitorName(submission.fields())
                .or(() -> Optional.ofNullable(submission.hints().replyTo()))
                .map(text -> Text.shorten(Text.oneLine(text), 60))
                .orElse("Anonymous");
    }

    static Template.Markup list(List<Indexed> rows) {
        return list(rows, false);
    }

    static Template.Markup list(List<Indexed> rows, boolean selectable) {
        return Layout.part(
                "rows",
                Map.of(
                        "selectable",
                        selectable,
                        "rows",
                        rows.stream().map(Formats::row).toList()));
    }

    private static Map<String, Object> row(Indexed row) {
        Submission submission = row.submission();
        Optional<Field> name = UsualFields.nameField(submission.fields());
        Stream<String> texts = submission.fields().stream()
                .filter(field -> !name.equals(Optional.of(field)) && !ForeignSettings.include(field.name()))
                .map(Field::text)
                .filter(text ->
                        !text.isEmpty() && !text.equals(submission.hints().replyTo()));
        String excerpt = Stream.concat(texts, submission.files().stream().map(StoredFile::name))
                .map(text -> Text.shorten(text, 160))
                .limit(6)
                .collect(joining(" · "));
        return new ModelMap()
                .addAttribute("id", row.id())
                .addAttribute("form", submission.form())
                .addAttribute("state", state(row))
                .addAttribute("sender", sender(submission))
                .addAttribute("excerpt", Text.shorten(Text.oneLine(excerpt), 160))
                .addAttribute("time", time(submission.receivedAt()))
                .addAttribute("spam", row.spam().orElse(""));
    }
}
