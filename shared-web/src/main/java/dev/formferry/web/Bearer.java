package dev.formferry.web;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

public final class Bearer {
    private Bearer() {}

    /** The token in an {@code Authorization} header, if that is its scheme. */
    public static Optional<String> token(@Nullable String header) {
        return header != null && header.regionMatches(true, 0, "Bearer ", 0, 7)
                ? Optional.of(header.substring(7).strip())
                : Optional.empty();
    }
}
