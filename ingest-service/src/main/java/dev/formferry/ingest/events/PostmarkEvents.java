package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

final class PostmarkEvents implements EventSource {

    @Override
    public boolean isAuthentic(EventCall call, String secret) {
        return call.hasBasicAuth(secret);
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode event = call.json();
        DeliveryReport.Kind kind = switch (event.path("RecordType").asString("")) {
            // Postmark calls everything that comes back a bounce.
            case "Bounce" ->
                switch (event.path("Type").asString("")) {
                    case "Transient" -> DeliveryReport.Kind.DELAY;
                    case "SpamComplaint", "SpamNotification" -> DeliveryReport.Kind.COMPLAINT;
                    case "AutoResponder",
                            "ChallengeVerification",
                            "AddressChange",
                            "Subscribe",
                            "Unsubscribe",
                            "OpenRelayTest",
                            "Unknown" -> DeliveryReport.Kind.OTHER;
                    default -> DeliveryReport.Kind.BOUNCE;
                };
            case "SpamComplaint" -> DeliveryReport.Kind.COMPLAINT;
            case "Delivery" -> DeliveryReport.Kind.DELIVERED;
            default -> null;
        };
        return call.report(
                kind,
                List.of(event.path("Metadata")),
                event.path(event.has("Email") ? "Email" : "Recipient"),
                event.path("Details"),
                event.path("Description"));
    }
}
