package dev.formferry.model.records;

import org.jspecify.annotations.Nullable;

/**
 * Where a post came from, on a form that keeps this.
 *
 * @param userAgent like the referrer, it is kept only for Akismet, which is given both again with a correction
 */
public record Client(
        String ip, @Nullable String userAgent, @Nullable String referrer) {}
