package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import java.util.List;
import java.util.stream.Stream;

/** Batches, each event under {@code msys} and the name of its family. */
final class SparkPostEvents implements EventSource {

    /** Its class for an out-of-office reply, which it reports as a late bounce. */
    private static final String AUTOMATIC_REPLY = "60";

    @Override
    public boolean isAuthentic(EventCall call, String secret) {
        return call.hasBasicAuth(secret);
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        return call.json()
                .valueStream()
                .flatMap(wrapped -> wrapped.path("msys").valueStream())
                .filter(event -> !event.path("bounce_class").asString("").equals(AUTOMATIC_REPLY))
                .flatMap(event -> {
                    DeliveryReport.Kind kind = switch (event.path("type").asString("")) {
                        case "bounce",
                                "out_of_band",
                                "policy_rejection",
                                "generation_failure",
                                "generation_rejection" -> DeliveryReport.Kind.BOUNCE;
                        case "delay" -> DeliveryReport.Kind.DELAY;
                        case "spam_complaint" -> DeliveryReport.Kind.COMPLAINT;
                        case "delivery" -> DeliveryReport.Kind.DELIVERED;
                        default -> null;
                    };
                    return call.report(
                            kind,
                            List.of(event.path("rcpt_meta")),
                            event.path("rcpt_to"),
                            event.path("raw_reason"),
                            event.path("reason"));
                });
    }
}
