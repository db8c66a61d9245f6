package dev.formferry.ingest.reading;

import dev.formferry.model.config.FormContent;
import dev.formferry.model.records.Field;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Mobirise's script sends {@code {email, form: {title, data: [[label, value], …]}}}. That {@code email} is the owner's key at
 * Mobirise's own service, and not the visitor's address.
 */
final class Mobirise {

    private static final Pattern PAIR = Pattern.compile("form\\.data\\.\\d++");

    private static final Set<String> ENVELOPE = Set.of("email", "form.title");

    private Mobirise() {}

    static boolean hasSent(List<Field> json) {
        return json.stream().anyMatch(Mobirise::isPair)
                && json.stream().allMatch(field -> isPair(field) || ENVELOPE.contains(field.name()));
    }

    /** Mobirise's labels begin with a capital, so a label that matches a configured field takes that field's spelling. */
    static List<Field> unwrap(List<Field> json, FormContent form) {
        FieldCollector fields = new FieldCollector();
        json.stream().filter(Mobirise::isPair).forEach(pair -> {
            String label = pair.values().get(0);
            String name = form.fields().keySet().stream()
                    .filter(label::equalsIgnoreCase)
                    .findFirst()
                    .orElse(label);
            fields.add(name, pair.values().get(1), form.isList(name));
        });
        return fields.fields();
    }

    private static boolean isPair(Field field) {
        return field.values().size() == 2 && PAIR.matcher(field.name()).matches();
    }
}
