package dev.formferry.storage.records;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Stores a record's components in the envelope's {@code memo}, where every value is a text. */
record Memos<V extends Record>(Class<V> type, String separator) {
    Envelope write(V value) {
        Map<String, String> memo = new TreeMap<>();
        JsonNode components = JsonMapper.shared().valueToTree(value);
        components.forEachEntry((name, part) -> {
            if (part.isArray()) {
                memo.put(name, part.valueStream().map(JsonNode::asString).collect(joining(separator)));
            } else if (!part.isNull()) {
                memo.put(name, part.asString());
            }
        });
        return Envelope.ofMemo(memo);
    }

    @Nullable
    V read(Envelope envelope) {
        Map<String, String> memo = envelope.memo();
        if (memo == null) {
            return null;
        }
        Map<String, Object> components = new HashMap<>();
        for (RecordComponent component : type.getRecordComponents()) {
            String text = memo.get(component.getName());
            if (text != null && Collection.class.isAssignableFrom(component.getType())) {
                components.put(component.getName(), text.isEmpty() ? List.of() : List.of(text.split(separator, -1)));
            } else if (text != null) {
                components.put(component.getName(), text);
            } else if (!component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
                return null;
            }
        }
        try {
            return JsonMapper.shared().convertValue(components, type);
        } catch (JacksonException | IllegalArgumentException malformed) {
            return null;
        }
    }
}
