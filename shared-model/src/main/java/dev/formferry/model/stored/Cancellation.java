package dev.formferry.model.stored;

import java.time.Instant;

/**
 * Tells the workers of a submission that was erased while it waited. Its own tombstone lies behind it, too late to stop it.
 *
 * @param upTo what is posted later under the same id, as an idempotency key allows, is not cancelled
 */
public record Cancellation(String id, String form, Instant upTo) {}
