package dev.formferry.web.markup;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a visitor sent, to correct and send again to the address of the page. */
public record FilledForm(FormMarkup markup) {
    /** Empty if the visitor has to answer a field whose control we do not know. */
    public Optional<String> html(
            List<Field> typed, Set<String> fileInputs, Map<String, String> hidden, Map<String, List<String>> errors) {
        FormSettings form = markup.form();
        Map<String, Field> values = new LinkedHashMap<>();
        List<Field> carried = new ArrayList<>();
        for (Field field : typed) {
            if (!errors.containsKey(field.name()) && HiddenInputs.mayInclude(field, form)) {
                carried.add(field);
            } else {
                values.put(field.name(), field);
            }
        }
        Map<String, FieldRules> ruled = markup.ruledFields();
        Set<String> elsewhere = Stream.concat(
                        carried.stream().map(Field::name),
                        fileInputs.stream().filter(field -> !ruled.containsKey(field)))
                .collect(toSet());
        Map<String, FieldRules> fields = new LinkedHashMap<>();
        inOrder(values.keySet(), ruled.keySet(), elsewhere)
                .forEach(field -> fields.put(
                        field, ruled.getOrDefault(field, form.content().rules(field))));
        fileInputs.forEach(field -> fields.putIfAbsent(
                field,
                form.content().rules(field).wantFile() ? form.content().rules(field) : FieldRules.parse("file")));
        errors.keySet()
                .forEach(field -> fields.putIfAbsent(field, form.content().rules(field)));
        List<Input> inputs = markup.inputs(fields, values, errors);
        if (inputs.stream().anyMatch(input -> input.isNeeded() && !input.isKnown())) {
            return Optional.empty();
        }
        boolean kept =
                carried.stream().anyMatch(field -> !field.text().isEmpty() && !HiddenInputs.surelyInclude(field, form));
        hidden.forEach((field, value) -> carried.add(Field.of(field, value)));
        return Optional.of(markup.html(
                inputs.stream().filter(Input::isKnown).toList(),
                carried.stream().flatMap(FilledForm::asHidden).toList(),
                kept,
                null));
    }

    /**
     * The fields as they were sent, with each one that was left out after the field that its rules follow.
     *
     * @param elsewhere fields that the form carries in another way
     */
    private static List<String> inOrder(Set<String> shown, Set<String> ruled, Set<String> elsewhere) {
        List<String> order = new ArrayList<>(shown);
        int next = 0;
        for (String field : ruled) {
            String path = FieldNames.path(field);
            // A field may have been sent under another spelling, or in parts.
            Predicate<String> isIt = other -> FieldNames.path(other).equals(path)
                    || FieldNames.path(other).startsWith(path + ".");
            int place = IntStream.range(0, order.size())
                    .filter(i -> isIt.test(order.get(i)))
                    .max()
                    .orElse(-1);
            if (place >= 0) {
                next = place + 1;
            } else if (elsewhere.stream().noneMatch(isIt)) {
                order.add(next++, field);
            }
        }
        return order;
    }

    private static Stream<FormMarkup.Hidden> asHidden(Field field) {
        String name = field.list() && !field.name().contains("[]") ? field.name() + "[]" : field.name();
        return field.values().stream().map(value -> new FormMarkup.Hidden(name, value));
    }
}
