package dev.formferry.model.config;

import dev.formferry.model.text.Mailbox;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Somebody whose forms an agency runs.
 *
 * @param people by their {@link Mailbox#canonical} addresses
 */
public record ClientSettings(@Nullable String title, FormDefaults defaults, Map<String, Role> people) {
    public ClientSettings {
        Map<String, Role> canonical = new TreeMap<>();
        people.forEach((address, role) -> canonical.put(Mailbox.canonical(address), role));
        people = Collections.unmodifiableMap(canonical);
    }
}
