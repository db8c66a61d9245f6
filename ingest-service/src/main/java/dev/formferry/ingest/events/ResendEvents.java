package dev.formferry.ingest.events;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Signatures;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Signed as Standard Webhooks has it, under the header names of Svix. */
final class ResendEvents implements EventSource {

    private static final Duration OLDEST = Duration.ofMinutes(5);
    private static final Pattern BETWEEN_ADDRESSES = Pattern.compile("\\.{0,3}([\\s,;:\"<>()\\[\\]]+|$)");

    @Override
    public boolean isAuthentic(EventCall call, List<String> secrets) {
        String timestamp = call.header().apply("svix-timestamp");
        if (!call.isWithin(OLDEST, timestamp)) {
            return false;
        }
        String id = call.header().apply("svix-id");
        // The header has several signatures while a secret is being replaced.
        List<String> presented = List.of(call.header().apply("svix-signature").split(" ", -1));
        return secrets.stream()
                .filter(Signatures::isKey)
                .map(secret -> Signatures.standard(Signatures.keyOf(secret), id, timestamp, call.body()))
                .anyMatch(expected -> presented.stream().anyMatch(signature -> Signatures.same(signature, expected)));
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode event = call.json();
        Kind kind = switch (event.path("type").asString("")) {
            case "email.bounced" -> isAutomaticReply(event.at("/data/bounce")) ? Kind.OTHER : Kind.BOUNCE;
            case "email.failed", "email.suppressed" -> Kind.BOUNCE;
            case "email.delivery_delayed" -> Kind.DELAY;
            case "email.complained" -> Kind.COMPLAINT;
            case "email.delivered" -> Kind.DELIVERED;
            default -> null;
        };
        JsonNode mail = event.path("data");
        return call.report(
                kind,
                List.of(mail.path("tags"), mail.path("message_id")),
                concerned(mail),
                mail.at("/bounce/diagnosticCode/0"),
                mail.at("/bounce/message"),
                mail.at("/failed/reason"),
                mail.at("/suppressed/message"));
    }

    /**
     * Resend does not promise that {@code to} names cc and bcc recipients, so addresses in the diagnostic text count
     * too.
     */
    private static JsonNode concerned(JsonNode mail) {
        String sender = Mailbox.typedAs(mail.path("from").asString("")).orElse("");
        ArrayNode named = JsonNodeFactory.instance.arrayNode();
        mail.path("to").forEach(named::add);
        Stream.of(BETWEEN_ADDRESSES.split(diagnosis(mail.path("bounce")), -1))
                .filter(word -> Mailbox.isAddress(word) && !word.equalsIgnoreCase(sender))
                .forEach(named::add);
        return named;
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
