package dev.formferry.model.config;

import org.jspecify.annotations.Nullable;

/** @param url at which people reach the console, for the links in mails */
public record ConsoleSettings(@Nullable WebAddress url) {}
