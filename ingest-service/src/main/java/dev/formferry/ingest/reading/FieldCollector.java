package dev.formferry.ingest.reading;

import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gathers names and values into fields, cleaned, the same for every encoding. Their text may still hold files. */
final class FieldCollector {
    private static final String UNNAMED = "(unnamed)";

    private final Map<String, List<String>> values = new LinkedHashMap<>();
    private final Set<String> lists = new HashSet<>();
    private int count;
    private long characters;

    void add(String sentName, String sentValue, boolean list) {
        String value = clean(sentValue);
        if (sentName.isEmpty() && value.isEmpty()) {
            count("");
            return;
        }
        String name = nameOf(sentName);
        boolean repeated = values.containsKey(name);
        count(repeated ? value : name + value);
        values.computeIfAbsent(name, first -> new ArrayList<>()).add(value);
        if (list || repeated || sentName.endsWith("[]")) {
            lists.add(name);
        }
    }

    void add(Field field) {
        field.values().forEach(value -> add(field.name(), value, field.list()));
        if (field.values().isEmpty()) {
            addEmptyList(field.name());
        }
    }

    void forget(String sentName) {
        values.remove(nameOf(sentName));
    }

    void addEmptyList(String sentName) {
        count(sentName);
        values.putIfAbsent(nameOf(sentName), new ArrayList<>());
        lists.add(nameOf(sentName));
    }

    /** Counts one value with this text against the limits. */
    void count(String text) {
        characters += text.length();
        if (++count > Limits.VALUES) {
            throw Limits.tooManyValues();
        }
        if (characters > Limits.ENCODED_TEXT_BYTES) {
            throw Limits.tooMuchText();
        }
    }

    List<Field> fields() {
        return values.entrySet().stream()
                .map(field -> new Field(field.getKey(), field.getValue(), lists.contains(field.getKey())))
                .toList();
    }

    static String nameOf(String sent) {
        String name = clean(sent.endsWith("[]") ? sent.substring(0, sent.length() - 2) : sent);
        return name.isEmpty() ? UNNAMED : name;
    }

    /** Trimmed, with plain line ends, and without the half characters that JSON can spell and UTF-8 cannot. */
    static String clean(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isBlank(text.charAt(start))) {
            start++;
        }
        while (end > start && isBlank(text.charAt(end - 1))) {
            end--;
        }
        String trimmed = text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
        if (Text.isAscii(trimmed)) {
            return trimmed;
        }
        int[] whole = trimmed.codePoints()
                .map(c -> Character.getType(c) == Character.SURROGATE ? 0xFFFD : c)
                .toArray();
        return new String(whole, 0, whole.length);
    }

    /** Includes what comes along unseen with pasted text: no-break and zero-width spaces, and byte-order marks. */
    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B;
    }
}
