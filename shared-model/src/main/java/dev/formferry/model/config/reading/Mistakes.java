package dev.formferry.model.config.reading;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Collects what is wrong with a configuration, so that all of it is reported at once. */
public final class Mistakes {
    private final Path file;
    private final Map<String, Place> places = new HashMap<>();
    private final Set<String> unreadKeys = new HashSet<>();
    private final List<Entry> errors = new ArrayList<>();
    private final List<Entry> warnings = new ArrayList<>();

    private record Place(Path file, int line) {}

    private record Entry(Place place, String key, String message, String text) {}

    Mistakes(Path file) {
        this.file = file;
    }

    /** @param included the file that has the key, or null for the main file */
    void locate(String key, @Nullable Path included, int line) {
        places.put(key, new Place(requireNonNullElse(included, file), line));
    }

    /** Where a key was last seen, as a message names it. */
    String placeOf(String key) {
        Place place = nearest(key);
        return place.file + ":" + place.line;
    }

    /** @param text names the file and the line itself */
    void unreadFile(Path included, String text) {
        errors.add(new Entry(new Place(included, 0), "include", text, text));
    }

    /** Reports a value that could not be read, and suppresses later errors at or below its key. */
    void unread(String key, String message) {
        errors.add(entry(key, message));
        unreadKeys.add(key.replaceFirst("\\[\\d+]$", ""));
    }

    /** Suppresses errors for a key that is missing only because it was probably misspelt. */
    void excuse(String key) {
        unreadKeys.add(key);
    }

    /** @param key the path from the top, such as {@code forms.contact.to} */
    public void add(String key, String message) {
        if (unreadKeys.stream().noneMatch(unread -> key.equals(unread) || key.startsWith(unread + "."))) {
            errors.add(entry(key, message));
        }
    }

    /** Whether an error has been reported at this key or below it. */
    boolean hasErrorAt(String key) {
        return errors.stream()
                .anyMatch(error ->
                        error.key.equals(key) || error.key.startsWith(key + ".") || error.key.startsWith(key + "["));
    }

    /** Something that works, but probably not as it was meant. */
    public void warn(String key, String message) {
        warnings.add(entry(key, "warning: " + message));
    }

    private Entry entry(String key, String message) {
        return new Entry(nearest(key), key, message, placeOf(key) + ": " + (key.isEmpty() ? "" : key + ": ") + message);
    }

    private Place nearest(String key) {
        String known = key;
        while (!places.containsKey(known) && !known.isEmpty()) {
            known = known.substring(0, Math.max(0, Math.max(known.lastIndexOf('.'), known.lastIndexOf('['))));
        }
        return places.getOrDefault(known, new Place(file, 1));
    }

    List<String> warnings() {
        return inOrder(warnings);
    }

    /** The errors, keyed by their path relative to {@code key}. Errors at {@code key} itself have the empty path. */
    Map<String, List<String>> below(String key) {
        Map<String, List<String>> byKey = new LinkedHashMap<>();
        errors.forEach(error -> byKey.computeIfAbsent(
                        error.key.substring(Math.min(error.key.length(), key.length() + 1)), first -> new ArrayList<>())
                .add(error.message));
        return byKey;
    }

    List<String> warningsAlone() {
        return warnings.stream().map(Entry::message).toList();
    }

    void forget(Predicate<String> keys) {
        errors.removeIf(error -> keys.test(error.key));
    }

    void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new Problem(String.join("\n", inOrder(errors)));
        }
    }

    private List<String> inOrder(List<Entry> entries) {
        return entries.stream()
                .sorted(Comparator.comparing(
                                (Entry entry) -> entry.place.file.equals(file) ? "" : entry.place.file.toString())
                        .thenComparingInt(entry -> entry.place.line))
                .map(Entry::text)
                .distinct()
                .toList();
    }
}
