package dev.formferry.model.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls to other services. The client is made when this class is first used, which in most installations is never. */
public final class Outbound {
    /** It follows no redirect, which could lead a secret or a signed submission anywhere. */
    public static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(20))
            .build();

    public record JsonResponse(int status, JsonNode body) {}

    private Outbound() {}

    /**
     * @param timeout for all of it; the request's own would end with the answer's head
     * @throws JacksonException if the answer is not JSON
     */
    public static JsonResponse postForm(URI address, Map<String, String> form, Duration timeout)
            throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(address)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form.entrySet().stream()
                        .map(pair -> pair.getKey() + "=" + URLEncoder.encode(pair.getValue(), UTF_8))
                        .collect(joining("&"))))
                .build();
        HttpResponse<String> response = send(request, timeout);
        return new JsonResponse(response.statusCode(), JsonMapper.shared().readTree(response.body()));
    }

    /** Returns the status. */
    public static int get(URI address, Duration timeout) throws IOException, InterruptedException {
        return send(
                        HttpRequest.newBuilder(address)
                                .header("User-Agent", "Formferry")
                                .build(),
                        timeout)
                .statusCode();
    }

    /** @throws IOException also for a time-out, which is then its cause */
    public static HttpResponse<String> send(HttpRequest request, Duration timeout)
            throws IOException, InterruptedException {
        Future<HttpResponse<String>> pending = CLIENT.sendAsync(request, HttpResponse.BodyHandlers.ofString());
        try {
            return pending.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException unanswered) {
            throw new IOException(unanswered);
        } finally {
            pending.cancel(true);
        }
    }
}
