package dev.formferry.model.forms;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A field as its form's owner reads it, in the mail, the chats, the console and Excel. Programs get the values as they were posted.
 *
 * @param lines one for each choice, and none if the field was left empty
 */
public record ShownField(String name, String label, List<String> lines) {
    private static final Set<String> YES = Set.of("1", "on", "true", "yes");
    private static final Set<String> NO = Set.of("0", "off", "false", "no", "");

    /** Without a rule, only these are sure to come from a box. "ON" is a province, and "1" a quantity. */
    private static final Set<String> OF_A_BOX = Set.of("on", "true", "false");

    /**
     * The fields in their order, followed by the form's boxes that were not ticked, since a browser does not send those.
     *
     * @param form null if it is gone
     */
    public static List<ShownField> all(List<Field> fields, @Nullable FormSettings form) {
        List<ShownField> answers =
                new ArrayList<>(fields.stream().map(field -> of(field, form)).toList());
        if (form != null) {
            form.content().fields().forEach((key, rules) -> {
                if (isBox(rules)
                        && !key.contains("*")
                        && fields.stream().noneMatch(field -> FieldNames.matches(key, field.name()))) {
                    answers.add(of(Field.of(key, ""), form));
                }
            });
        }
        return answers;
    }

    public static ShownField of(Field field, @Nullable FormSettings form) {
        String name = field.name();
        return form == null
                ? new ShownField(name, Text.capitalize(name), filled(field).toList())
                : new ShownField(name, form.heading(name), linesOf(field, form));
    }

    /** Names the fields that were left empty, so that they do not push the others off the screen. It is empty if there are none. */
    public static String lineOfTheEmpty(List<ShownField> fields, Language language) {
        String labels = fields.stream()
                .filter(ShownField::isEmpty)
                .map(one -> Text.shorten(Text.oneLine(one.label), 60))
                .collect(joining(", "));
        return labels.isEmpty() ? "" : language.say("mail.empty", Map.of("fields", labels));
    }

    public boolean isEmpty() {
        return lines.isEmpty();
    }

    public String text() {
        return lines.size() == 1 ? lines.get(0) : String.join("\n", lines);
    }

    private static List<String> linesOf(Field field, FormSettings form) {
        FormContent content = form.content();
        boolean list = content.isList(field.name());
        FieldRules rules = list ? content.itemRules(field.name()) : content.rules(field.name());
        if (!list && isFromABox(field.values(), rules)) {
            Optional<String> tick = field.values().stream()
                    .filter(value -> YES.contains(Text.lowerCase(value)))
                    .findFirst();
            String value =
                    tick.orElse(field.values().isEmpty() ? "" : field.values().get(0));
            String own = content.choice(field.name(), value);
            return List.of(
                    own.equals(value)
                            ? Text.capitalize(form.language().say(tick.isPresent() ? "form.yes" : "form.no"))
                            : own);
        }
        return filled(field)
                .map(value -> DateInWords.of(value, rules, form).orElseGet(() -> content.choice(field.name(), value)))
                .toList();
    }

    /** Frameworks put a hidden "no" beside each box, so that a ticked box sends two values. */
    private static boolean isFromABox(List<String> values, FieldRules rules) {
        if (isBox(rules)) {
            return values.stream().map(Text::lowerCase).allMatch(value -> YES.contains(value) || NO.contains(value));
        }
        boolean looksSo = values.size() == 1
                ? OF_A_BOX.contains(values.get(0))
                : values.size() == 2
                        && values.stream().anyMatch(YES::contains)
                        && values.stream().anyMatch(NO::contains);
        return looksSo && !rules.has("in") && !rules.wantNumber();
    }

    private static boolean isBox(FieldRules rules) {
        return rules.has("boolean", "accepted", "accepted_if", "declined", "declined_if");
    }

    private static Stream<String> filled(Field field) {
        return field.values().stream().filter(value -> !value.isEmpty());
    }
}
