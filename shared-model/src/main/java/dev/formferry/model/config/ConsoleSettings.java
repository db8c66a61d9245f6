package dev.formferry.model.config;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** @param url at which people reach the console, for the links in mails */
public record ConsoleSettings(@Nullable WebAddress url) {
    /** Returns empty if the console's address is not configured. */
    public Optional<String> link(String path) {
        return Optional.ofNullable(url).map(known -> known.plus(path));
    }
}
