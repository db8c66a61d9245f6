package dev.formferry.ingest.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.text.Signatures;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * One call of a provider's webhook.
 *
 * @param url as the provider was given it
 */
public record EventCall(String url, UnaryOperator<String> header, byte[] body, Instant now) {
    JsonNode json() {
        return parse(new String(body, UTF_8));
    }

    static JsonNode parse(String json) {
        try {
            return JsonMapper.shared().readTree(json);
        } catch (JacksonException malformed) {
            throw Refusal.unreadable("The event is not valid JSON.");
        }
    }

    /** @param secret the password, with or without a user name and a colon before it */
    boolean hasBasicAuth(String secret) {
        String[] words = header.apply("authorization").split(" ", 2);
        try {
            String login = words.length == 2 && words[0].equalsIgnoreCase("Basic")
                    ? new String(Base64.getDecoder().decode(words[1].strip()), UTF_8)
                    : "";
            return Signatures.same(login, secret) || Signatures.same(login.substring(login.indexOf(':') + 1), secret);
        } catch (IllegalArgumentException notBase64) {
            return false;
        }
    }

    boolean isWithin(Duration age, String epochSeconds) {
        return epochSeconds.matches("\\d{1,12}")
                && Math.abs(now.getEpochSecond() - Long.parseLong(epochSeconds)) <= age.toSeconds();
    }

    /**
     * Returns a report, or an empty stream if the event is of an unknown kind or is not about a mail of ours.
     *
     * @param ids the parts of the event that may name our mail, the most exact first
     * @param words the parts that may hold an explanation. The first part that is not blank is used
     */
    Stream<DeliveryReport> report(
            DeliveryReport.@Nullable Kind kind, List<JsonNode> ids, JsonNode recipients, JsonNode... words) {
        if (kind == null) {
            return Stream.empty();
        }
        List<String> addresses = (recipients.isArray() ? recipients.valueStream() : Stream.of(recipients))
                .map(address -> address.asString(""))
                .toList();
        String said = Stream.of(words)
                .map(text -> text.asString(""))
                .filter(text -> !text.isBlank())
                .findFirst()
                .orElse(kind == DeliveryReport.Kind.BOUNCE ? "no reason was given" : "");
        return ids.stream()
                .flatMap(id -> MailReference.findIn(id.toString()).stream())
                .limit(1)
                .map(mail -> new DeliveryReport(mail, kind, addresses, said, now));
    }
}
