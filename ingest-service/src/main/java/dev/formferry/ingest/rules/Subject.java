package dev.formferry.ingest.rules;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/**
 * One value under test, with all that a rule may need to know around it.
 *
 * @param key of {@code fields}, which may have a {@code *} where the name has an index
 */
record Subject(String key, String name, Value value, Values values, FormSettings form, Instant now) {
    FieldRules rules() {
        return form.content().rules(key);
    }

    boolean textIs(Predicate<String> test) {
        return value.asText().filter(test).isPresent();
    }

    /** Another field's value. A {@code *} in that field's name stands for the row of the value under test. */
    Value other(String field) {
        String[] steps = FieldNames.path(field).split("\\.", -1);
        String[] own = FieldNames.path(name).split("\\.", -1);
        for (int i = 0; i < Math.min(steps.length, own.length); i++) {
            steps[i] = steps[i].equals("*") ? own[i] : steps[i];
        }
        return values.get(String.join(".", steps));
    }

    String label(String field) {
        String inItsRow = field.substring(field.contains(".*.") ? field.lastIndexOf(".*.") + 3 : 0);
        return form.content().labels().getOrDefault(field, form.label(inItsRow));
    }

    String labels(List<String> fields) {
        return fields.stream().map(this::label).collect(joining(" / "));
    }

    String either(List<String> choices) {
        return form.language().either(choices);
    }
}
