package dev.formferry.ingest.spam;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Text;
import dev.formferry.web.outbound.Outbound;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.catalina.connector.Response;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** reCAPTCHA, hCaptcha and Turnstile, which all answer the same question in the same shape. */
final class SiteVerifyCaptcha implements Captcha {
    private static final int LONGEST_ANSWER = 16 * 1024;

    /** The codes that blame the visitor's answer, so that a new answer can help. */
    private static final Set<String> VISITORS_FAULT = Set.of(
            "missing-input-response",
            "invalid-input-response",
            "timeout-or-duplicate",
            "expired-input-response",
            "already-seen-response",
            "invalid-or-already-seen-response");

    /**
     * The codes that only our secret can cause; the last two are Turnstile's. hCaptcha's {@code not-using-dummy-secret},
     * {@code not-using-dummy-passcode} and {@code sitekey-secret-mismatch} are not among them, since anybody can post the
     * public test token or an answer for another site's key.
     */
    private static final Set<String> SECRET_REFUSED =
            Set.of("missing-input-secret", "invalid-input-secret", "invalid-parsed-secret", "invalid-widget-id");

    /** With these statuses a server refuses a malformed or oversized request, which a visitor's answer can make. */
    private static final Set<Integer> REQUEST_REFUSED = Set.of(400, 413);

    private final URI usualAddress;

    SiteVerifyCaptcha(String usualAddress) {
        this.usualAddress = URI.create(usualAddress);
    }

    @Override
    public Finding verify(CaptchaSettings settings, Response response) {
        if (response.answer().length() > LONGEST_ANSWER) {
            return new Failed();
        }
        WebAddress own = settings.verifyUrl();
        try {
            HttpResponse<String> reply = Outbound.send(
                    Outbound.formTo(own == null ? usualAddress : own.uri(), question(settings, response))
                            .build(),
                    settings.timeout());
            return REQUEST_REFUSED.contains(reply.statusCode()) && !reply.body().contains("\"success\"")
                    ? new Doubtful("the captcha provider could not verify it (HTTP " + reply.statusCode() + ")")
                    : judge(settings, JsonMapper.shared().readTree(reply.body()));
        } catch (IOException | JacksonException unreachable) {
            return new Unverified("the captcha provider could not be reached");
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable();
        }
    }

    private static Map<String, String> question(CaptchaSettings settings, Response response) {
        Map<String, String> form = new HashMap<>(Map.of(
                "secret", settings.secret().value(),
                "response", response.answer(),
                "remoteip", response.client().getHostAddress()));
        String siteKey = settings.siteKey();
        // One hCaptcha secret serves all of an account's sites.
        if (siteKey != null && settings.provider() == CaptchaSettings.Provider.HCAPTCHA) {
            form.put("sitekey", siteKey);
        }
        return form;
    }

    private static Finding judge(CaptchaSettings settings, JsonNode reply) {
        if (!reply.path("success").isBoolean()) {
            return new Unverified("the captcha provider gave no verdict");
        }
        if (!reply.path("success").asBoolean()) {
            List<String> ours = reply.path("error-codes")
                    .valueStream()
                    .map(code -> code.asString(""))
                    .filter(code -> !VISITORS_FAULT.contains(code))
                    .toList();
            String codes = Text.shorten(Text.oneLine(String.join(", ", ours)), 200);
            if (ours.isEmpty()) {
                return new Failed();
            }
            if (codes.equals("internal-error")) {
                return new Unverified("the captcha provider has a fault of its own");
            }
            // Any bot can cause the other codes. If our settings cause them, the run of doubts is reported.
            return ours.stream().anyMatch(SECRET_REFUSED::contains)
                    ? new Unverified("the captcha provider refused our secret (" + codes + ")")
                    : new Doubtful("the captcha provider could not verify it (" + codes + ")");
        }
        String action = settings.action();
        String solvedFor = reply.path("action").asString("");
        CaptchaSettings.Provider provider = settings.provider();
        if (action != null && provider.hasActions() && !provider.spell(action).equals(provider.spell(solvedFor))) {
            // The visitor's browser names the action, so a missing one proves no fault of the page.
            return new Doubtful(
                    solvedFor.isEmpty()
                            ? "the page's captcha names no action, and the form asks for one"
                            : "the captcha was solved for another action");
        }
        // Only reCAPTCHA v3's score is high for a human. hCaptcha's is high for a bot, and its "success" is enough.
        double score = reply.path("score").asDouble(0);
        return provider == CaptchaSettings.Provider.RECAPTCHA_V3 && score < settings.minScore()
                ? new Doubtful("its reCAPTCHA score is " + score)
                : new Human();
    }
}
