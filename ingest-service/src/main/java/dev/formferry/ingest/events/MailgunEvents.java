package dev.formferry.ingest.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Signatures;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Mailgun signs a time and a token, but not the event. So a token is accepted for one event only, and not for long. */
final class MailgunEvents implements EventSource {

    /** Mailgun retries a call for eight hours. */
    private static final Duration OLDEST = Duration.ofHours(9);

    /** The body has to be parsed before it can be verified, and holds one event. */
    private static final int LARGEST = 256 * 1024;

    private final Cache<String, String> used = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterWrite(OLDEST.multipliedBy(2))
            .build();

    @Override
    public boolean isAuthentic(EventCall call, List<String> secrets) {
        if (call.body().length > LARGEST) {
            return false;
        }
        JsonNode json = call.json();
        String timestamp = json.at("/signature/timestamp").asString("");
        String token = json.at("/signature/token").asString("");
        String presented = json.at("/signature/signature").asString("");
        String event = Digests.name(json.path("event-data").toString());
        return secrets.stream()
                        .map(secret ->
                                Signatures.hmac("HmacSHA256", secret.getBytes(UTF_8), timestamp, token.getBytes(UTF_8)))
                        .anyMatch(expected ->
                                Signatures.same(presented, HexFormat.of().formatHex(expected)))
                && call.isWithin(OLDEST, timestamp)
                && event.equals(used.get(timestamp + token, first -> event));
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode event = call.json().path("event-data");
        Kind kind = switch (event.path("event").asString("")) {
            case "failed" -> event.path("severity").asString("").equals("temporary") ? Kind.DELAY : Kind.BOUNCE;
            case "rejected" -> Kind.BOUNCE;
            case "complained" -> Kind.COMPLAINT;
            case "delivered" -> Kind.DELIVERED;
            default -> null;
        };
        return call.report(
                kind,
                List.of(event.path("user-variables"), event.at("/message/headers/message-id")),
                event.path("recipient"),
                event.at("/delivery-status/message"),
                event.at("/delivery-status/description"),
                event.at("/reject/reason"),
                event.path("reason"));
    }
}
