package dev.formferry.ingest.answering;

import java.util.LinkedHashMap;
import java.util.Map;

/** {@code Map.of} that keeps its order, so that answers read the way the docs show them. */
final class Ordered {
    private Ordered() {}

    static Map<String, Object> map(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }
}
