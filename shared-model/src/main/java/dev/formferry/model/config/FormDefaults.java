package dev.formferry.model.config;

import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * The settings that forms inherit, under the keys of a form. Their variables are filled in and their templates are given by
 * their text, so a form that is made in the console can inherit them too.
 */
public record FormDefaults(ObjectNode settings) {
    public static final FormDefaults NONE = new FormDefaults(JsonMapper.shared().createObjectNode());

    /** A form with fields of its own may have no input for the inherited ones. The other two are lists, even without brackets. */
    private static final Set<String> WHOLE = Set.of("fields", "routes", "webhooks");

    /** Whether the keys below this setting are inherited one by one. Otherwise a form's own value replaces all of them. */
    public static boolean mergesBelow(String key) {
        return !WHOLE.contains(key);
    }

    /** These settings, overridden by a form's own. An own value of null leaves a setting unset. */
    public ObjectNode under(JsonNode own) {
        ObjectNode merged = settings.deepCopy();
        own.forEachEntry((key, value) -> {
            if (mergesBelow(key) && merged.path(key) instanceof ObjectNode inherited && value.isObject()) {
                value.forEachEntry((inner, part) -> inherited.set(inner, part.deepCopy()));
            } else if (!(merged.path(key).isObject() && switchesOn(value.asString("")))) {
                merged.set(key, value.deepCopy());
            }
        });
        return merged;
    }

    /**
     * Leaves out of a form's written settings what the form only inherits.
     *
     * @param written without the settings that have their built-in value
     * @param own the settings that the form was read from
     */
    public ObjectNode leftOutOf(ObjectNode written, JsonNode own) {
        ObjectNode rest = written.deepCopy();
        settings.forEachEntry((key, inherited) -> {
            if (!own.has(key)) {
                rest.remove(key);
            } else if (mergesBelow(key)
                    && inherited instanceof ObjectNode below
                    && rest.path(key) instanceof ObjectNode part) {
                rest.set(key, new FormDefaults(below).leftOutOf(part, own.get(key)));
            } else if (!rest.has(key)) {
                rest.set(key, own.get(key));
            }
        });
        return rest;
    }

    /** Makes a form's written settings inherit nothing: a default that they lack is unset in them. */
    public ObjectNode unsetIn(ObjectNode written) {
        ObjectNode whole = written.deepCopy();
        settings.forEachEntry((key, inherited) -> {
            if (!whole.has(key)) {
                whole.putNull(key);
            } else if (mergesBelow(key)
                    && inherited instanceof ObjectNode below
                    && whole.path(key) instanceof ObjectNode part) {
                whole.set(key, new FormDefaults(below).unsetIn(part));
            }
        });
        return whole;
    }

    /** {@code auto-reply: true} asks for the inherited reply, and not for the built-in one. */
    public static boolean switchesOn(String value) {
        return value.strip().matches("(?i)true|yes|on");
    }

    @Override
    public String toString() {
        return "(defaults)";
    }
}
