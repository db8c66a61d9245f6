package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import java.util.stream.Stream;

/** One provider's webhook. */
public interface EventSource {
    /** A provider that signs nothing sends the secret as a password. */
    default boolean isAuthentic(EventCall call, String secret) {
        return call.hasBasicAuth(secret);
    }

    Stream<DeliveryReport> read(EventCall call);
}
