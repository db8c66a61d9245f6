package dev.formferry.model.records;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One named input of a form.
 *
 * @param list whether it came as a list, which may hold a single value
 */
public record Field(String name, List<String> values, boolean list) {
    public Field {
        requireNonNull(name, "name");
        values = List.copyOf(values);
    }

    public static Field of(String name, String value) {
        return new Field(name, List.of(value), false);
    }

    /** The value as people read it. */
    public String text() {
        return values.size() == 1 ? values.get(0) : String.join(", ", values);
    }

    /** The shape that fields have in every API: name to text, or to a list of texts. */
    public static Map<String, Object> asMap(List<Field> fields) {
        Map<String, Object> map = new LinkedHashMap<>();
        fields.forEach(field -> map.put(field.name, field.list ? field.values : field.text()));
        return map;
    }
}
