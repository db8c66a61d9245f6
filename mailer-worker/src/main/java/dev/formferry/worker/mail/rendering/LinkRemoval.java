package dev.formferry.worker.mail.rendering;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Takes the links out of what a visitor typed, for a mail to an address that the visitor chose. */
record LinkRemoval(String recipient) {
    private static final String REMOVED = "[…]";
    private static final Pattern WORD = Pattern.compile("[^\\s\\p{Z}]++");

    /** Mail programs also make a link of a bare domain. */
    private static final Pattern LINK = Pattern.compile("://|[\\p{L}\\p{N}]\\.\\p{L}{2}");

    /** Invisible characters, and the endings of files that no domain has. */
    private static final Pattern HARMLESS =
            Pattern.compile("(?i)\\p{Cf}|\\.(pdf|docx?|xlsx?|pptx?|odt|txt|csv|jpe?g|png|gif|heic|webp)\\b");

    /** The parts of a template's {@code submission} that the visitor has not chosen. */
    private static final Set<String> OUR_OWN = Set.of("id", "form", "title", "logo", "receivedAt", "link", "spamLink");

    Map<String, Object> fromModel(Map<String, Object> model) {
        Map<String, Object> clean = new HashMap<>();
        model.forEach((name, value) ->
                clean.put(name, value instanceof Map<?, ?> submission ? fromMap(submission, OUR_OWN) : from(value)));
        return clean;
    }

    private Map<Object, Object> fromMap(Map<?, ?> values, Set<String> kept) {
        Map<Object, Object> clean = new HashMap<>();
        values.forEach((name, value) -> clean.put(name, kept.contains(String.valueOf(name)) ? value : from(value)));
        return clean;
    }

    private Object from(Object value) {
        if (value instanceof Map<?, ?> map) {
            return fromMap(map, Set.of());
        }
        if (value instanceof List<?> list) {
            return list.stream().map(this::from).toList();
        }
        return value instanceof String text
                ? WORD.matcher(text).replaceAll(word -> isLink(word.group()) ? REMOVED : "$0")
                : value;
    }

    private boolean isLink(String word) {
        return !word.equalsIgnoreCase(recipient)
                && LINK.matcher(HARMLESS.matcher(word).replaceAll("")).find();
    }
}
