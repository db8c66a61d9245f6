package dev.formferry.console.forms;

import dev.formferry.model.config.FormDefaults;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Carries what one person has changed in a form's settings over to other settings. */
public final class SettingsDiff {
    private SettingsDiff() {}

    /**
     * A form's own settings after a change to all that it has, inherited or not. What was not changed stays inherited, and so
     * does what was changed back to its default.
     */
    public static ObjectNode onto(ObjectNode own, JsonNode before, JsonNode after, JsonNode inherited) {
        ObjectNode changed = own.deepCopy();
        for (String key : keysChanged(before, after)) {
            JsonNode value = after.path(key);
            if (value.isObject() && before.path(key).isObject() && FormDefaults.mergesBelow(key)) {
                ObjectNode part = own.path(key) instanceof ObjectNode given ? given : own.objectNode();
                changed.set(key, onto(part, before.path(key), value, inherited.path(key)));
            } else if (isTheSame(value, inherited.path(key))) {
                changed.remove(key);
            } else {
                changed.set(key, value.isMissingNode() ? null : value);
            }
        }
        return changed;
    }

    /** A default is as the file spells it, so a number may be a text, and a list of one may be its item. */
    private static boolean isTheSame(JsonNode value, JsonNode inherited) {
        return spell(value).equals(spell(inherited));
    }

    private static List<String> spell(JsonNode value) {
        return (value.isArray() ? value.valueStream() : Stream.of(value))
                .map(item -> item.isContainer() ? item.toString() : item.asString(""))
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** The saved settings with one person's changes to those that they had opened. Where both have changed a value, that person's counts. */
    public static JsonNode merge(JsonNode opened, JsonNode mine, JsonNode saved) {
        if (mine.equals(opened) || saved.equals(opened)) {
            return mine.equals(opened) ? saved : mine;
        }
        if (mine instanceof ObjectNode object && saved.isObject()) {
            ObjectNode both = object.objectNode();
            for (String key : keysOf(saved, mine)) {
                JsonNode value = merge(opened.path(key), mine.path(key), saved.path(key));
                if (!value.isMissingNode()) {
                    both.set(key, value);
                }
            }
            return both;
        }
        if (mine instanceof ArrayNode list && saved.isArray() && (opened.isArray() || opened.isMissingNode())) {
            Stream<JsonNode> kept = saved.valueStream().filter(item -> has(mine, item) || !has(opened, item));
            Stream<JsonNode> added = mine.valueStream().filter(item -> !has(opened, item));
            return list.arrayNode().addAll(Stream.concat(kept, added).distinct().toList());
        }
        return mine;
    }

    private static boolean has(JsonNode list, JsonNode item) {
        return list.valueStream().anyMatch(item::equals);
    }

    /** The keys whose values differ. */
    static List<String> keysChanged(JsonNode before, JsonNode after) {
        return keysOf(before, after).stream()
                .filter(key -> !before.path(key).equals(after.path(key)))
                .toList();
    }

    private static List<String> keysOf(JsonNode one, JsonNode other) {
        return Stream.concat(one.propertyNames().stream(), other.propertyNames().stream())
                .distinct()
                .toList();
    }
}
