package dev.formferry.model.config.reading;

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

/** Collects what is wrong with one file, so that all of it is reported at once. */
public final class Mistakes {
    private final Path file;
    private final Map<String, Integer> lines = new HashMap<>();
    private final Set<String> unreadKeys = new HashSet<>();
    private final List<Entry> errors = new ArrayList<>();
    private final List<Entry> warnings = new ArrayList<>();

    private record Entry(int line, String key, String message, String text) {}

    Mistakes(Path file) {
        this.file = file;
    }

    void locate(String key, int line) {
        lines.put(key, line);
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
        String known = key;
        while (!lines.containsKey(known) && !known.isEmpty()) {
            known = known.substring(0, Math.max(0, Math.max(known.lastIndexOf('.'), known.lastIndexOf('['))));
        }
        int line = lines.getOrDefault(known, 1);
        return new Entry(line, key, message, file + ":" + line + ": " + (key.isEmpty() ? "" : key + ": ") + message);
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

    void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new Problem(String.join("\n", inOrder(errors)));
        }
    }

    private static List<String> inOrder(List<Entry> entries) {
        return entries.stream()
                .sorted(Comparator.comparingInt(Entry::line))
                .map(Entry::text)
                .distinct()
                .toList();
    }
}
