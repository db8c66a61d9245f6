package dev.formferry.ingest.events;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Batches, each event under {@code msys} and the name of its family. */
final class SparkPostEvents implements EventSource {

    /** Bounce classes that are not failures: an out-of-office reply, a request to subscribe or unsubscribe, a challenge. */
    private static final Set<String> ANSWERS = Set.of("60", "80", "90", "100");

    /** After the remote server has taken a mail, this class is that server's warning of a delay. */
    private static final String DELAYED = "70";

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        return call.json()
                .valueStream()
                .flatMap(wrapped -> wrapped.path("msys").valueStream())
                .flatMap(event -> read(event, call));
    }

    private static Stream<DeliveryReport> read(JsonNode event, EventCall call) {
        String type = event.path("type").asString("");
        Kind kind = switch (type) {
            case "bounce", "out_of_band" ->
                kindOfBounce(type, event.path("bounce_class").asString(""));
            case "policy_rejection", "generation_failure", "generation_rejection" -> Kind.BOUNCE;
            case "delay" -> Kind.DELAY;
            case "spam_complaint" -> Kind.COMPLAINT;
            case "delivery" -> Kind.DELIVERED;
            default -> null;
        };
        return call.report(
                kind,
                List.of(event.path("rcpt_meta")),
                event.path("rcpt_to"),
                event.path("raw_reason"),
                event.path("reason"));
    }

    private static Kind kindOfBounce(String type, String bounceClass) {
        if (ANSWERS.contains(bounceClass)) {
            return Kind.OTHER;
        }
        return type.equals("out_of_band") && bounceClass.equals(DELAYED) ? Kind.DELAY : Kind.BOUNCE;
    }
}
