package dev.formferry.model.fields;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds what most forms ask for, under the names that themes give it. */
public final class UsualFields {
    private static final Pattern NAME = Pattern.compile(
            "(your|full|contact|user|sender|visitor|customer|from)?(full)?name|nom|nombre|nome|naam|お?名前|氏名|姓名|имя");
    private static final Pattern FIRST_NAME = Pattern.compile("(your)?(first|given|f)name|vorname|pr[eé]nom");
    private static final Pattern LAST_NAME =
            Pattern.compile("(your)?(last|family|sur|l)name|nachname|apellidos?|sobrenome");
    private static final Pattern SUBJECT =
            Pattern.compile("(your|contact|message|msg)?subject|betreff|sujet|objet|asunto|assunto|件名");

    private static final Pattern MESSAGE = Pattern.compile(
            "(your|contact|user)?(message|msg|comments?|[ei]nquiry|question)|nachricht|mensaje|mensagem|messaggio|bericht|メッセージ|留言|сообщение");

    private static final Pattern OTHER_TEXT = Pattern.compile("(your)?(details|description|feedback|text|body|notes?)");

    private UsualFields() {}

    /** Finds the field for the visitor's name. A field that is called exactly "name" is preferred. */
    public static Optional<Field> nameField(List<Field> fields) {
        return filled(fields)
                .filter(field -> field.name().equalsIgnoreCase("name"))
                .findFirst()
                .or(() -> first(fields, NAME));
    }

    /** The visitor's name on one line, from the name field or else from the first and last name. */
    public static Optional<String> visitorName(List<Field> fields) {
        String whole = nameField(fields)
                .map(Field::text)
                .orElseGet(() -> Stream.concat(first(fields, FIRST_NAME).stream(), first(fields, LAST_NAME).stream())
                        .map(Field::text)
                        .collect(joining(" ")));
        return Optional.of(Text.shorten(Text.oneLine(whole), 70)).filter(text -> !text.isEmpty());
    }

    /** The field for the visitor's own words, also if it is empty. */
    public static Optional<Field> messageField(List<Field> fields) {
        return longest(fields, MESSAGE).or(() -> longest(fields, OTHER_TEXT));
    }

    private static Optional<Field> longest(List<Field> fields, Pattern gist) {
        return fields.stream()
                .filter(field -> gist.matcher(FieldNames.gist(field.name())).matches())
                .max(Comparator.comparingInt(field -> field.text().length()));
    }

    /** Whether the field is for a person's full, first or last name. */
    public static boolean isName(Field field) {
        String gist = FieldNames.gist(field.name());
        return Stream.of(NAME, FIRST_NAME, LAST_NAME)
                .anyMatch(name -> name.matcher(gist).matches());
    }

    public static Optional<String> subject(List<Field> fields) {
        return first(fields, SUBJECT).map(field -> Text.oneLine(field.text())).filter(text -> !text.isEmpty());
    }

    private static Optional<Field> first(List<Field> fields, Pattern gist) {
        return Nesting.visitorsOwn(filled(fields).toList()).stream()
                .filter(field -> gist.matcher(FieldNames.gist(field.name())).matches())
                .findFirst();
    }

    private static Stream<Field> filled(List<Field> fields) {
        return fields.stream().filter(field -> !field.text().isEmpty() && !ForeignSettings.include(field.name()));
    }
}
