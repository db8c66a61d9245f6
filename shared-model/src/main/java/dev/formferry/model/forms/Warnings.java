package dev.formferry.model.forms;

import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** What a form's owner should know of a submission that is not as its visitor meant it. */
public final class Warnings {

    /** In the reason of spam whose files were not stored. */
    public static final String NO_ROOM = "; the day's room for spam is used up, so its ";

    private static final int MOST_FIELDS = 3;

    private Warnings() {}

    /** In sentences, or empty. */
    public static String about(Submission post, Language language) {
        StringJoiner warnings = new StringJoiner(" ");
        if (post.releasedFrom() != null && post.releasedFrom().contains(NO_ROOM)) {
            warnings.add(language.say("warning.noRoom"));
        }
        Optional.ofNullable(post.hints().guessedCharset())
                .ifPresent(charset -> warnings.add(language.say("warning.charset", Map.of("charset", charset))));
        BiConsumer<String, Predicate<String>> warn = (key, value) ->
                fieldsWith(post, value).ifPresent(fields -> warnings.add(language.say(key, Map.of("fields", fields))));
        warn.accept("warning.lostFile", ScriptSlips::isLostFile);
        warn.accept("warning.object", value -> ScriptSlips.isSlip(value) && !ScriptSlips.isLostFile(value));
        warn.accept("warning.fileAsText", ScriptSlips::isFileAsText);
        return warnings.toString();
    }

    private static Optional<String> fieldsWith(Submission post, Predicate<String> value) {
        List<String> names = new ArrayList<>();
        for (Field field : post.fields()) {
            for (String one : field.values()) {
                if (names.size() < MOST_FIELDS && value.test(one)) {
                    names.add('"' + Text.shorten(Text.oneLine(field.name()), 40) + '"');
                    break;
                }
            }
        }
        return names.isEmpty() ? Optional.empty() : Optional.of(String.join(", ", names));
    }
}
