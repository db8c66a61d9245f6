package dev.formferry.ingest.rules;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/** One value under test, with all that a rule may need to know around it. */
record Subject(String name, Value value, FieldRules rules, Values values, FormSettings form, Instant now) {
    boolean textIs(Predicate<String> test) {
        return value.asText().filter(test).isPresent();
    }

    Value other(String field) {
        return values.get(field);
    }

    String labels(List<String> fields) {
        return fields.stream().map(form::label).collect(joining(" / "));
    }
}
