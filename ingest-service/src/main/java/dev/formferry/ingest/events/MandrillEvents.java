package dev.formferry.ingest.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import dev.formferry.model.text.Signatures;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Mandrill signs the exact address that it was given, followed by the fields in the order of their names. */
final class MandrillEvents implements EventSource {

    private static final String EVENTS = "mandrill_events";

    @Override
    public boolean isAuthentic(EventCall call, List<String> secrets) {
        SortedMap<String, String> fields = fieldsOf(call);
        // Mandrill tests a new address with an empty batch, before it has created the signing key.
        if (fields.equals(Map.of(EVENTS, "[]"))) {
            return true;
        }
        byte[] signed = fields.entrySet().stream()
                .map(field -> field.getKey() + field.getValue())
                .collect(joining())
                .getBytes(UTF_8);
        String presented = call.header().apply("x-mandrill-signature");
        return secrets.stream()
                .map(secret -> Signatures.hmac("HmacSHA1", secret.getBytes(UTF_8), call.url(), signed))
                .anyMatch(expected ->
                        Signatures.same(presented, Base64.getEncoder().encodeToString(expected)));
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode events = EventCall.parse(fieldsOf(call).getOrDefault(EVENTS, "[]"));
        return events.valueStream().flatMap(event -> read(event, call));
    }

    private static Stream<DeliveryReport> read(JsonNode event, EventCall call) {
        Kind kind = switch (event.path("event").asString("")) {
            // Mandrill does not retry after a soft bounce either.
            case "hard_bounce", "soft_bounce", "reject" -> Kind.BOUNCE;
            case "deferral" -> Kind.DELAY;
            case "spam" -> Kind.COMPLAINT;
            case "delivered" -> Kind.DELIVERED;
            default -> null;
        };
        JsonNode mail = event.path("msg");
        return call.report(
                kind,
                List.of(mail.path("metadata")),
                mail.path("email"),
                mail.path("diag"),
                mail.at("/smtp_events/0/diag"),
                mail.path("bounce_description"),
                mail.at("/reject/reason"));
    }

    private static SortedMap<String, String> fieldsOf(EventCall call) {
        SortedMap<String, String> fields = new TreeMap<>();
        try {
            for (String field : new String(call.body(), UTF_8).split("&", 20)) {
                String[] pair = field.split("=", 2);
                fields.put(
                        URLDecoder.decode(pair[0], UTF_8), pair.length == 2 ? URLDecoder.decode(pair[1], UTF_8) : "");
            }
        } catch (IllegalArgumentException malformed) {
            throw Refusal.unreadable("The body is not urlencoded.");
        }
        return fields;
    }
}
