package dev.formferry.model.forms;

import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Predicate;

/** What a form's owner should know of a submission that is not as its visitor meant it. */
public final class Warnings {

    /** In the reason of spam whose files were not stored. */
    public static final String NO_ROOM = "; the day's room for spam is used up, so its ";

    private static final int MOST_FIELDS = 3;

    private Warnings() {}

    /** In sentences, or empty. */
    public static String about(Submission post) {
        StringJoiner warnings = new StringJoiner(" ");
        if (post.releasedFrom() != null && post.releasedFrom().contains(NO_ROOM)) {
            warnings.add("This post was held as spam, and there was no room for its files. Ask the visitor for them.");
        }
        post.hints().charsetWarning().ifPresent(warnings::add);
        fieldsWith(post, ScriptSlips::isLostFile)
                .ifPresent(fields -> warnings.add("The page's script sent no file for " + fields
                        + ", only a text that stands for one. If the visitor chose a file, ask them for it."
                        + " The script should send new FormData(form)."));
        fieldsWith(post, value -> ScriptSlips.isSlip(value) && !ScriptSlips.isLostFile(value))
                .ifPresent(fields -> warnings.add("The page's script sent an object as text for " + fields
                        + ", so what the visitor entered there is lost."
                        + " The script should send the input's value."));
        fieldsWith(post, ScriptSlips::isFileAsText)
                .ifPresent(fields -> warnings.add("The page sent a file as text for " + fields
                        + ". To get such files as attachments, give the field the rule \"file\"."));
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
