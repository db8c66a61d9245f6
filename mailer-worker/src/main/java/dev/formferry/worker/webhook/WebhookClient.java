package dev.formferry.worker.webhook;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.http.Outbound;
import dev.formferry.model.http.Signatures;
import dev.formferry.model.stored.Delivery;
import dev.formferry.model.text.Durations;
import dev.formferry.worker.engine.Verdict;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** One signed call. Answers name only the endpoint's host, since the rest of its address is often its secret. */
public record WebhookClient(Clock clock) {
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofDays(1);

    /** For a 429 that does not say how long. */
    private static final Duration USUAL_RETRY_AFTER = Duration.ofSeconds(5);

    record Called(Verdict verdict, boolean timedOut) {}

    /** For a call that is no delivery. */
    public Verdict tell(Webhook webhook, String id, Object event, String text) {
        return post(
                        webhook,
                        id,
                        JsonMapper.shared()
                                .writeValueAsBytes(
                                        switch (webhook.format()) {
                                            case STANDARD -> event;
                                            case SLACK -> Map.of("text", text, "mrkdwn", false);
                                            case DISCORD ->
                                                Map.of("content", text, "allowed_mentions", Map.of("parse", List.of()));
                                        }))
                .verdict;
    }

    Called post(Webhook webhook, Delivery delivery, byte[] body) {
        return post(
                webhook,
                delivery.submission().id() + "_" + delivery.destination().name().replace("webhook:", ""),
                body);
    }

    private Called post(Webhook webhook, String id, byte[] body) {
        Excerpt excerpt = new Excerpt();
        CompletableFuture<HttpResponse<Void>> response =
                Outbound.CLIENT.sendAsync(request(webhook, "msg_" + id, body), excerpt);
        String failure = "";
        boolean timedOut = false;
        try {
            CompletableFuture.anyOf(response, excerpt.overflowed)
                    .get(webhook.timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException late) {
            timedOut = true;
            failure = "did not answer within " + Durations.describe(webhook.timeout());
        } catch (ExecutionException broken) {
            failure = broken.getCause() instanceof ConnectException
                    ? "cannot be reached"
                    : "failed: " + Problem.reason(broken);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        response.cancel(true);
        // The status decides, whatever became of the body.
        Verdict verdict = excerpt.head()
                .map(head -> judge(
                        webhook.format(),
                        head.statusCode(),
                        ("HTTP " + head.statusCode() + " " + excerpt.text()).strip(),
                        retryAfter(head)
                                .orElse(
                                        head.statusCode() == 429
                                                ? clock.instant().plus(USUAL_RETRY_AFTER)
                                                : null)))
                .orElse(Verdict.retry(webhook.url().origin() + " " + failure));
        return new Called(verdict, timedOut);
    }

    /** A redirect is not followed, so it is a failure like any other. */
    static Verdict judge(Webhook.Format format, int status, String answer, @Nullable Instant retryAfter) {
        if (status / 100 == 2) {
            return Verdict.sent(answer, List.of());
        }
        // Slack and Discord answer 404 for a webhook that was deleted. From anyone else it may be a deployment.
        boolean gone = status == 410 || (status == 404 && format != Webhook.Format.STANDARD);
        return gone ? Verdict.giveUp(answer) : Verdict.retry(answer, retryAfter);
    }

    private HttpRequest request(Webhook webhook, String id, byte[] body) {
        String timestamp = String.valueOf(clock.instant().getEpochSecond());
        HttpRequest.Builder request = HttpRequest.newBuilder(addressOf(webhook))
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Content-Type", "application/json")
                .header("User-Agent", "Formferry")
                .header("webhook-id", id)
                .header("webhook-timestamp", timestamp);
        webhook.signingKey()
                .ifPresent(key -> request.header("webhook-signature", Signatures.standard(key, id, timestamp, body)));
        return request.build();
    }

    /** Unless it is asked to wait, Discord answers 204 also for a message that it then drops. */
    private static URI addressOf(Webhook webhook) {
        URI address = webhook.url().uri();
        String query = requireNonNullElse(address.getRawQuery(), "");
        if (webhook.format() != Webhook.Format.DISCORD || query.matches("(.*&)?wait=.*")) {
            return address;
        }
        return URI.create(webhook.url().origin() + address.getRawPath() + "?" + (query.isEmpty() ? "" : query + "&")
                + "wait=true");
    }

    /** In seconds, or as a date. */
    private Optional<Instant> retryAfter(HttpResponse.ResponseInfo head) {
        Instant now = clock.instant();
        try {
            return head.headers()
                    .firstValue("Retry-After")
                    .map(String::strip)
                    .map(text -> text.matches("\\d{1,9}(\\.\\d+)?")
                            ? now.plusMillis((long) (Double.parseDouble(text) * 1000))
                            : ZonedDateTime.parse(text, DateTimeFormatter.RFC_1123_DATE_TIME)
                                    .toInstant())
                    .map(asked -> Collections.min(List.of(asked, now.plus(LONGEST_RETRY_AFTER))));
        } catch (DateTimeParseException nonsense) {
            return Optional.empty();
        }
    }
}
