package dev.formferry.model.fields;

import dev.formferry.model.text.Text;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** {@code contact[email]}, as forms spell it, and {@code contact.email}, as JSON and rules do, are one path. */
public final class FieldNames {
    /** What form builders put around every name. */
    private static final Pattern WRAPPER =
            Pattern.compile("(?i)^(form_?fields?|fields?|data|form|entry)(?=\\[[^]\\d])");

    private static final Pattern BRACKETS = Pattern.compile("[\\[\\]\\s]++");

    private static final Pattern NUMBER = Pattern.compile("(\\.\\d{1,9}|\\[\\d{1,9}])$");

    private FieldNames() {}

    /** The name as a dotted path. Empty brackets mean every row, so {@code rows[][qty]} becomes {@code rows.*.qty}. */
    public static String path(String name) {
        return name.indexOf('[') < 0
                ? name
                : name.replace("[]", ".*").replace('[', '.').replace("]", "");
    }

    /** The path of what holds the field: {@code a.0} for {@code a[0][b]}, and nothing for {@code a}. */
    public static String parent(String name) {
        String path = path(name);
        return path.substring(0, Math.max(0, path.lastIndexOf('.')));
    }

    /** {@code cv[0]} and {@code cv.0} as {@code cv}. */
    public static String unnumbered(String name) {
        return NUMBER.matcher(name).replaceFirst("");
    }

    /** Whether a key, in which {@code *} stands for any one step, names this field. */
    public static boolean matches(String key, String name) {
        String pattern = path(key);
        if (!pattern.contains(".*")) {
            return pattern.equals(path(name));
        }
        String[] wanted = pattern.split("\\.", -1);
        String[] steps = path(name).split("\\.", wanted.length + 1);
        return wanted.length == steps.length
                && IntStream.range(0, steps.length).allMatch(i -> wanted[i].equals("*") || wanted[i].equals(steps[i]));
    }

    /** {@code contact[first_name]} as {@code contact first name}. */
    public static String words(String name) {
        String spaced = name.indexOf('[') < 0
                ? name
                : BRACKETS.matcher(WRAPPER.matcher(name).replaceFirst("")).replaceAll(" ");
        String words = spaced.replace('_', ' ').strip();
        return words.isEmpty() ? name : words;
    }

    /** The last step of the name's path, reduced to lower-case letters: {@code yourname} for {@code a[Your-Name]}. */
    public static String gist(String name) {
        String path = path(Text.shorten(name, 200));
        StringBuilder letters = new StringBuilder();
        for (int at = path.lastIndexOf('.') + 1; at < path.length(); at = path.offsetByCodePoints(at, 1)) {
            int c = path.codePointAt(at);
            if (Character.isLetter(c)) {
                letters.appendCodePoint(Character.toLowerCase(c));
            }
        }
        return letters.toString();
    }
}
