package dev.formferry.worker.logins;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.text.Text;
import dev.formferry.web.outbound.Outbound;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Gets OAuth access tokens for XOAUTH2, and keeps one until shortly before it expires. */
final class AccessTokens {
    private static final Duration MARGIN = Duration.ofSeconds(60);

    private final Clock clock;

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
            long seconds = answer.path("expires_in").asLong(3600);
            goodUntil = clock.instant().plusSeconds(seconds).minus(MARGIN);
            // Microsoft hands out a new refresh token with each answer, and lets the old one lapse in time.
            if (oauth.refreshToken() != null && answer.hasNonNull("refresh_token")) {
                rotatedRefreshToken = answer.path("refresh_token").asString();
            }
        }
        return token;
    }

    /** Drops the token. Call this after a refused login, since a token can be revoked before it expires. */
    synchronized void forget() {
        goodUntil = Instant.MIN;
    }

    private JsonNode fetch(MailSettings.OAuth oauth, Duration timeout) {
        String failed = "no access token from " + oauth.tokenUrl().origin() + ": ";
        try {
            HttpRequest.Builder request = Outbound.formTo(oauth.tokenUrl().uri(), grant(oauth));
            HttpResponse<String> response = Outbound.send(request.build(), timeout);
            JsonNode answer = JsonMapper.shared().readTree(response.body());
            if (!answer.path("access_token").isString()) {
                String error = answer.path("error").asString("") + " "
                        + answer.path("error_description").asString("");
                throw new Problem(failed + Text.oneLine("HTTP " + response.statusCode() + " " + error) + ". Check "
                        + oauth.key() + ".");
            }
            return answer;
        } catch (JacksonException notJson) {
            throw new Problem(failed + "the server's answer is not JSON. Check " + oauth.key() + ".token-url.");
        } catch (IOException unreachable) {
            throw new Problem(failed + Problem.reason(unreachable), unreachable);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Problem(failed + "interrupted", stopped);
        }
    }

    private Map<String, String> grant(MailSettings.OAuth oauth) {
        Map<String, String> form = new LinkedHashMap<>();
        form.put("grant_type", oauth.refreshToken() == null ? "client_credentials" : "refresh_token");
        form.put("client_id", oauth.clientId());
        Optional.ofNullable(oauth.clientSecret()).ifPresent(secret -> form.put("client_secret", secret.value()));
        Secret refreshToken = oauth.refreshToken();
        if (refreshToken != null) {
            form.put("refresh_token", requireNonNullElse(rotatedRefreshToken, refreshToken.value()));
        }
        Optional.ofNullable(oauth.scope()).ifPresent(scope -> form.put("scope", scope));
        return form;
    }
}
