package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import java.util.List;
import java.util.stream.Stream;

/** One provider's webhook. */
public interface EventSource {
    /**
     * Whether the call was made with one of the secrets. They come together, so that a stranger's body is parsed only
     * once. A provider that signs nothing sends the secret as a password.
     */
    default boolean isAuthentic(EventCall call, List<String> secrets) {
        return secrets.stream().anyMatch(call::hasBasicAuth);
    }

    Stream<DeliveryReport> read(EventCall call);
}
