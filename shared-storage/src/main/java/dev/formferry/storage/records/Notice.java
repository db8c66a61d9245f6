package dev.formferry.storage.records;

import java.time.Instant;
import java.util.List;

/**
 * A mail of Formferry's own that the console or ingest leaves for a worker to send.
 *
 * @param until when it is no longer worth sending
 */
public record Notice(List<String> to, String subject, String text, Instant until) {}
