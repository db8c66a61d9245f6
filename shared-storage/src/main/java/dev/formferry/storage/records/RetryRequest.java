package dev.formferry.storage.records;

import java.time.Instant;

/** An operator's request to try now whatever is paused, held or waiting for a retry. */
public record RetryRequest(Instant at) {}
