package dev.formferry.ingest.events;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Problem;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.DeliveryReport.Kind;
import dev.formferry.model.records.MailReference;
import dev.formferry.web.outbound.Outbound;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * SES's events come through SNS, with a password in the address. Amazon's signature proves nothing, since Amazon signs
 * for anyone's topic.
 */
final class SesEvents implements EventSource {

    private static final Logger log = LoggerFactory.getLogger(SesEvents.class);

    /** The pattern demands a region's exact shape, since anyone can have a bucket at sns.s3-us-west-2.amazonaws.com. */
    private static final Pattern AMAZONS_OWN =
            Pattern.compile("https://sns\\.[a-z]{2}(-[a-z]+){1,2}-\\d\\.amazonaws\\.com(\\.cn)?/\\?[\\w%&=:.~+/-]*");

    private static final JsonNode AUTOMATIC_REPLY = StringNode.valueOf("It is probably an automatic answer.");

    private final Consumer<URI> confirm;

    SesEvents(Consumer<URI> confirm) {
        this.confirm = confirm;
    }

    @Override
    public Stream<DeliveryReport> read(EventCall call) {
        JsonNode notification = call.json();
        if (notification.path("Type").asString("").equals("SubscriptionConfirmation")) {
            String address = notification.path("SubscribeURL").asString("");
            if (!AMAZONS_OWN.matcher(address).matches()) {
                throw Refusal.unreadable("The SubscribeURL is not on one of Amazon's SNS hosts.");
            }
            confirm.accept(URI.create(address));
            return Stream.empty();
        }
        // With raw message delivery there is no SNS wrapper. SES tests a new topic with a message that is not JSON.
        String message = notification.path("Message").asString("");
        return read(message.startsWith("{") ? EventCall.parse(message) : notification, call);
    }

    private static Stream<DeliveryReport> read(JsonNode event, EventCall call) {
        List<JsonNode> ids = new ArrayList<>(List.of(event.at("/mail/tags/" + MailReference.TAG)));
        event.at("/mail/headers")
                .valueStream()
                .filter(header -> header.path("name").asString("").equalsIgnoreCase(MailReference.HEADER))
                .forEach(ids::add);
        BiFunction<Kind, String, Stream<DeliveryReport>> each = (kind, list) -> event.at(list)
                .valueStream()
                .flatMap(one -> call.report(
                        kind,
                        ids,
                        one.path("emailAddress"),
                        one.path("diagnosticCode"),
                        event.at("/bounce/bounceSubType"),
                        event.at("/complaint/complaintFeedbackType"),
                        event.at("/deliveryDelay/delayType")));
        String type =
                event.path("eventType").asString(event.path("notificationType").asString(""));
        return switch (type) {
            // A transient bounce is final too, since SES has stopped trying. But SES also calls an out-of-office reply
            // a bounce.
            case "Bounce" ->
                isAutomaticReply(event.path("bounce"))
                        ? event.at("/bounce/bouncedRecipients")
                                .valueStream()
                                .flatMap(one -> call.report(Kind.OTHER, ids, one.path("emailAddress"), AUTOMATIC_REPLY))
                        : each.apply(Kind.BOUNCE, "/bounce/bouncedRecipients");
            case "DeliveryDelay" -> each.apply(Kind.DELAY, "/deliveryDelay/delayedRecipients");
            case "Complaint" -> each.apply(Kind.COMPLAINT, "/complaint/complainedRecipients");
            case "Delivery" ->
                call.report(Kind.DELIVERED, ids, event.at("/delivery/recipients"), event.at("/delivery/smtpResponse"));
            case "Reject" -> call.report(Kind.BOUNCE, ids, event.at("/mail/destination"), event.at("/reject/reason"));
            default -> Stream.empty();
        };
    }

    private static boolean isAutomaticReply(JsonNode bounce) {
        return bounce.path("bounceType").asString("").equals("Transient")
                && bounce.path("bounceSubType").asString("").equals("General")
                && Stream.of("diagnosticCode", "action", "status").allMatch(field -> bounce.findValue(field) == null);
    }

    static void visit(URI confirmation) {
        try {
            if (Outbound.get(confirmation, Duration.ofSeconds(10)) != 200) {
                throw new IOException("SNS did not take the confirmation");
            }
            log.info("The SNS subscription is confirmed.");
        } catch (IOException failure) {
            log.warn("The SNS subscription could not be confirmed: {}", Problem.reason(failure));
            throw Refusal.unavailable();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable();
        }
    }
}
