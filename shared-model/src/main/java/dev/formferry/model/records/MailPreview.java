package dev.formferry.model.records;

/** A mail as it would look. The worker renders it and the console shows it, without knowing each other. */
public record MailPreview(String subject, String html) {}
