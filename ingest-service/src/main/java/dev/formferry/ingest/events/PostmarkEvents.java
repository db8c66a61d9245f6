package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

final class PostmarkEvents implements EventSource {

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode event = call.json();
        Kind kind = switch (event.path("RecordType").asString("")) {
            // Postmark calls everything that comes back a bounce.
            case "Bounce" ->
                switch (event.path("Type").asString("")) {
                    case "Transient" -> Kind.DELAY;
                    case "SpamComplaint", "SpamNotification" -> Kind.COMPLAINT;
                    case "AutoResponder",
                            "ChallengeVerification",
                            "AddressChange",
                            "Subscribe",
                            "Unsubscribe",
                            "OpenRelayTest",
                            "Unknown" -> Kind.OTHER;
                    default -> Kind.BOUNCE;
                };
            case "SpamComplaint" -> Kind.COMPLAINT;
            case "Delivery" -> Kind.DELIVERED;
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
