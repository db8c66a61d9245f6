package dev.formferry.ingest.spam;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.call.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Text;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** reCAPTCHA, hCaptcha and Turnstile, which all answer the same question in the same shape. */
final class SiteVerifyCaptcha implements Captcha {
    private static final int LONGEST_ANSWER = 16 * 1024;

    /** The codes that blame the visitor's answer. Every other failure is ours or the provider's. */
    private static final Set<String> VISITORS_FAULT = Set.of(
            "missing-input-response",
            "invalid-input-response",
            "timeout-or-duplicate",
            "expired-input-response",
            "already-seen-response",
            "invalid-or-already-seen-response");

    private final URI usualAddress;

    SiteVerifyCaptcha(String usualAddress) {
        this.usualAddress = URI.create(usualAddress);
    }

    @Override
    public Verdict verify(CaptchaSettings settings, Response response) {
        if (response.answer().length() > LONGEST_ANSWER) {
            return new Failed();
        }
        CompletableFuture<HttpResponse<String>> reply = Client.HTTP.sendAsync(
                request(settings, response.answer(), response.client()), HttpResponse.BodyHandlers.ofString());
        try {
            return judge(
                    settings,
                    JsonMapper.shared()
                            .readTree(reply.get(settings.timeout().toMillis(), TimeUnit.MILLISECONDS)
                                    .body()));
        } catch (ExecutionException | TimeoutException | JacksonException unreachable) {
            reply.cancel(true);
            return new Doubtful("the captcha provider could not be reached");
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable();
        }
    }

    private HttpRequest request(CaptchaSettings settings, String answer, InetAddress client) {
        String body = "secret=" + URLEncoder.encode(settings.secret().value(), UTF_8) + "&response="
                + URLEncoder.encode(answer, UTF_8) + "&remoteip=" + URLEncoder.encode(client.getHostAddress(), UTF_8);
        String siteKey = settings.siteKey();
        // One hCaptcha secret serves all of an account's sites.
        if (siteKey != null && settings.provider() == CaptchaSettings.Provider.HCAPTCHA) {
            body += "&sitekey=" + URLEncoder.encode(siteKey, UTF_8);
        }
        WebAddress own = settings.verifyUrl();
        return HttpRequest.newBuilder(own == null ? usualAddress : own.uri())
                .timeout(settings.timeout())
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
    }

    private static Verdict judge(CaptchaSettings settings, JsonNode reply) {
        if (!reply.path("success").isBoolean()) {
            return new Doubtful("the captcha provider gave no verdict");
        }
        if (!reply.path("success").asBoolean()) {
            List<String> ours = reply.path("error-codes")
                    .valueStream()
                    .map(code -> code.asString(""))
                    .filter(code -> !VISITORS_FAULT.contains(code))
                    .toList();
            String codes = Text.shorten(Text.oneLine(String.join(", ", ours)), 200);
            return ours.isEmpty()
                    ? new Failed()
                    : new Doubtful((codes.contains("secret")
                                    ? "the captcha provider refused our secret ("
                                    : "the captcha provider could not verify it (")
                            + codes + ")");
        }
        String action = settings.action();
        if (action != null
                && settings.provider() != CaptchaSettings.Provider.HCAPTCHA
                && !action.equals(reply.path("action").asString(""))) {
            return new Doubtful("the captcha was solved for another action");
        }
        // Only this score is high for a human; hCaptcha's is high for a bot, and its "success" already says it all.
        double score = reply.path("score").asDouble(0);
        return settings.provider() == CaptchaSettings.Provider.RECAPTCHA_V3 && score < settings.minScore()
                ? new Doubtful("its reCAPTCHA score is " + score)
                : new Human();
    }

    /** Made on first use: most installations never need it. */
    private static final class Client {
        static final HttpClient HTTP =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    }
}
