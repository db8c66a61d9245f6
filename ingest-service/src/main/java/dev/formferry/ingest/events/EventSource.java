package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import java.util.stream.Stream;

/** One provider's webhook. */
public interface EventSource {
    boolean isAuthentic(EventCall call, String secret);

    Stream<DeliveryReport> read(EventCall call);
}
