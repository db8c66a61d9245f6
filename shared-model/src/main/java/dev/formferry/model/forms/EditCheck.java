package dev.formferry.model.forms;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Judges an edit of a submission's fields as a post would be judged. Ingest has the rules, and the console asks. */
@FunctionalInterface
public interface EditCheck {
    /** In place of a field's name, for a reply address that is none of the fields. */
    String REPLY_TO = "_replyto";

    Result check(Submission submission, List<Field> changes, FormSettings form, Instant now);

    /**
     * @param mistakes by field
     * @param uniqueGained the unique values that the edit adds to the submission, as claims name them
     * @param uniqueLost the unique values that the edit removes
     */
    record Result(
            List<Field> fields,
            @Nullable String replyTo,
            Map<String, List<String>> mistakes,
            List<Unique> uniqueGained,
            Set<String> uniqueLost) {}

    /** @param ifTaken the message to show if another submission has the value */
    record Unique(String what, String field, String ifTaken) {}
}
