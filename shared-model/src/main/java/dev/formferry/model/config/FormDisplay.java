package dev.formferry.model.config;

import org.jspecify.annotations.Nullable;

/** What a form's visitor sees. */
public record FormDisplay(
        @Nullable WebAddress redirect,
        @Nullable String successMessage,
        @Nullable String closedMessage,
        @Nullable String button,
        @Nullable WebAddress logo,
        @Default("false") boolean hosted) {}
