package dev.formferry.model.fields;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells a nested field that is about the visitor, as {@code contact[name]} is, from one about a guest or a product. */
public final class Nesting {

    /** What form builders put around every field, and the usual words for whoever fills a form in. */
    private static final Pattern VISITOR = Pattern.compile(
            "(form|contact|user|customer|client|visitor|sender|from|author|applicant|personal|lead|billing|[ei]nquiry|submission|entry|payload)?(form|fields?|data|details|info|values)?");

    private static final Pattern SOMEONE_ELSE = Pattern.compile(
            "guest|friend|recipient|(?<!p)refer|emergency|partner|spouse|child|guardian|companion|plusone|manager|^other");

    /** Things that have a name or an e-mail address of their own, which must not be taken for the visitor's. */
    private static final Pattern THING =
            Pattern.compile("company|organi[sz]ation|business|product|item|event|project|pet");

    private static final Pattern MAIL = Pattern.compile("\\p{L}{0,20}mail(address)?");

    private Nesting() {}

    /** Whether the field is in one of a list's rows, or under a word such as "guest". */
    public static boolean isSomeoneElses(String name) {
        String parent = parentOf(name);
        return !parent.isEmpty()
                && steps(parent).anyMatch(SOMEONE_ELSE.asPredicate().or(String::isEmpty));
    }

    /** The fields that are about the visitor, those at the top first. */
    static List<Field> visitorsOwn(List<Field> fields) {
        if (fields.stream().allMatch(Nesting::isAtTheTop)) {
            return fields;
        }
        Set<String> parents =
                fields.stream().map(field -> parentOf(field.name())).collect(toSet());
        Set<String> withAddress = fields.stream()
                .filter(field -> MAIL.matcher(FieldNames.gist(field.name())).matches() && !isSomeoneElses(field.name()))
                .map(field -> parentOf(field.name()))
                .collect(toSet());
        Stream<Field> nested = fields.stream().filter(field -> {
            String parent = parentOf(field.name());
            return !parent.isEmpty()
                    && !isSomeoneElses(field.name())
                    && steps(parent).noneMatch(step -> THING.matcher(step).matches())
                    && (steps(parent).allMatch(step -> VISITOR.matcher(step).matches())
                            || parents.equals(Set.of(parent))
                            || withAddress.equals(Set.of(parent)));
        });
        return Stream.concat(fields.stream().filter(Nesting::isAtTheTop), nested)
                .toList();
    }

    private static boolean isAtTheTop(Field field) {
        return parentOf(field.name()).isEmpty();
    }

    /** A dot with a space after it ends a number or a sentence, as in "1. Name". */
    private static String parentOf(String name) {
        return FieldNames.parent(name.replace(". ", " "));
    }

    /** The steps of a path, each reduced to its letters. A row's number thus becomes an empty step. */
    private static Stream<String> steps(String parent) {
        return Stream.of(Text.shorten(parent, 200).split("\\.", -1)).map(FieldNames::gist);
    }
}
