package dev.formferry.ingest.events;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.http.Signatures;
import dev.formferry.model.records.DeliveryReport;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Signed as Standard Webhooks has it, under the header names of Svix. */
final class ResendEvents implements EventSource {

    private static final Duration OLDEST = Duration.ofMinutes(5);

    @Override
    public boolean isAuthentic(EventCall call, String secret) {
        String timestamp = call.header().apply("svix-timestamp");
        if (!Signatures.isKey(secret) || !call.isWithin(OLDEST, timestamp)) {
            return false;
        }
        String expected =
                Signatures.standard(Signatures.keyOf(secret), call.header().apply("svix-id"), timestamp, call.body());
        // There are several while a secret is being replaced.
        return Stream.of(call.header().apply("svix-signature").split(" ", -1))
                .anyMatch(signature -> Signatures.same(signature, expected));
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode event = call.json();
        DeliveryReport.Kind kind = switch (event.path("type").asString("")) {
            case "email.bounced" ->
                isAutomaticReply(event.at("/data/bounce")) ? DeliveryReport.Kind.OTHER : DeliveryReport.Kind.BOUNCE;
            case "email.failed", "email.suppressed" -> DeliveryReport.Kind.BOUNCE;
            case "email.delivery_delayed" -> DeliveryReport.Kind.DELAY;
            case "email.complained" -> DeliveryReport.Kind.COMPLAINT;
            case "email.delivered" -> DeliveryReport.Kind.DELIVERED;
            default -> null;
        };
        JsonNode mail = event.path("data");
        return call.report(
                kind,
                List.of(mail.path("tags"), mail.path("message_id")),
                mail.path("to"),
                mail.at("/bounce/diagnosticCode/0"),
                mail.at("/bounce/message"),
                mail.at("/failed/reason"),
                mail.at("/suppressed/message"));
    }

    /** A transient bounce that has a reason, such as a full mailbox or a server's reply, is a mail that did not arrive. */
    private static boolean isAutomaticReply(JsonNode bounce) {
        return bounce.path("type").asString("").matches("Transient|Temporary")
                && bounce.path("subType").asString("General").equals("General")
                && diagnosis(bounce).isBlank();
    }

    private static String diagnosis(JsonNode bounce) {
        return bounce.path("diagnosticCode")
                .valueStream()
                .map(line -> line.asString(""))
                .collect(joining(" "));
    }
}
