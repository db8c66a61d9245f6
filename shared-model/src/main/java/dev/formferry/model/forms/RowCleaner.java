package dev.formferry.model.forms;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import java.util.List;
import java.util.Optional;

/** Cleans and limits the fields of an imported row as ingest does those of a post. It does not apply the form's rules. */
@FunctionalInterface
public interface RowCleaner {
    /** @param fields without the control fields */
    record Cleaned(List<Field> fields, Optional<String> subject, Optional<String> replyTo) {}

    /** @throws Problem if the row holds more than a post may */
    Cleaned clean(List<Field> fields, FormSettings form);
}
