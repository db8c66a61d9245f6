package dev.formferry.worker.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Text;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Gets OAuth access tokens for XOAUTH2, and keeps one until shortly before it expires. */
final class AccessTokens {
    private static final Duration MARGIN = Duration.ofSeconds(60);

    private final Clock clock;
    private @Nullable HttpClient http;
    private MailSettings.@Nullable OAuth fetchedFor;
    private @Nullable String rotatedRefreshToken;
    private String token = "";
    private Instant goodUntil = Instant.MIN;

    AccessTokens(Clock clock) {
        this.clock = clock;
    }

    synchronized String current(MailSettings.OAuth oauth, Duration timeout) {
        if (!oauth.equals(fetchedFor)) {
            fetchedFor = oauth;
            rotatedRefreshToken = null;
            forget();
        }
        if (!clock.instant().isBefore(goodUntil)) {
            JsonNode answer = fetch(oauth, timeout);
            token = answer.path("access_token").asString();
            goodUntil = clock.instant()
                    .plusSeconds(answer.path("expires_in").asLong(3600))
                    .minus(MARGIN);
            // Microsoft hands out a new refresh token with each answer, and lets the old one lapse in time.
            if (oauth.refreshToken() != null && answer.hasNonNull("refresh_token")) {
                rotatedRefreshToken = answer.path("refresh_token").asString();
            }
        }
        return token;
    }

    /** After a refused login, since a token can be revoked before its time. */
    synchronized void forget() {
        goodUntil = Instant.MIN;
    }

    private JsonNode fetch(MailSettings.OAuth oauth, Duration timeout) {
        String failed = "no access token from " + oauth.tokenUrl().origin() + ": ";
        HttpRequest request = HttpRequest.newBuilder(oauth.tokenUrl().uri())
                .timeout(timeout)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(grant(oauth)))
                .build();
        if (http == null) {
            http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        }
        try {
            HttpResponse<String> response = http.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                    .get(timeout.toMillis(), TimeUnit.MILLISECONDS);
            JsonNode answer = JsonMapper.shared().readTree(response.body());
            if (!answer.path("access_token").isString()) {
                throw new Problem(failed
                        + Text.oneLine("HTTP " + response.statusCode() + " "
                                + answer.path("error").asString("") + " "
                                + answer.path("error_description").asString(""))
                        + ". Check mail.oauth.");
            }
            return answer;
        } catch (JacksonException notJson) {
            throw new Problem(failed + "its answer is not JSON. Check mail.oauth.token-url.");
        } catch (ExecutionException | TimeoutException unreachable) {
            throw new Problem(failed + Problem.reason(unreachable), unreachable);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Problem(failed + "interrupted", stopped);
        }
    }

    private String grant(MailSettings.OAuth oauth) {
        Map<String, String> form = new LinkedHashMap<>();
        form.put("grant_type", oauth.refreshToken() == null ? "client_credentials" : "refresh_token");
        form.put("client_id", oauth.clientId());
        Optional.ofNullable(oauth.clientSecret()).ifPresent(secret -> form.put("client_secret", secret.value()));
        Optional.ofNullable(oauth.refreshToken())
                .ifPresent(
                        secret -> form.put("refresh_token", requireNonNullElse(rotatedRefreshToken, secret.value())));
        Optional.ofNullable(oauth.scope()).ifPresent(scope -> form.put("scope", scope));
        return form.entrySet().stream()
                .map(pair -> pair.getKey() + "=" + URLEncoder.encode(pair.getValue(), UTF_8))
                .collect(joining("&"));
    }
}
