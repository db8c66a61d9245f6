package dev.formferry.ingest.spam;

import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.claims.Claims;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.altcha.altcha.Altcha;
import org.apache.catalina.connector.Response;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** ALTCHA: a proof of work that we set and check ourselves. */
public record AltchaCaptcha(Claims claims) implements Captcha {
    private static final Duration LIFETIME = Duration.ofMinutes(30);
    private static final long MOST_GUESSES = 100_000;

    /** Signed, so any ingest process can check the answer without having seen the challenge. */
    public static Altcha.Challenge challenge(CaptchaSettings settings) {
        try {
            return Altcha.createChallenge(new Altcha.ChallengeOptions()
                    .setHmacKey(settings.secret().value())
                    .setMaxNumber(MOST_GUESSES)
                    .setSecureRandomNumber(true)
                    .setExpiresInSeconds(LIFETIME.toSeconds()));

        } catch (Exception impossible) {
            throw new IllegalStateException("No ALTCHA challenge could be made", impossible);
        }
    }

    @Override
    public Finding verify(CaptchaSettings settings, Response response) {
        // The challenge is claimed and not the answer, since one answer can be spelled in many ways and so be reused.
        String challenge = solved(settings, response.answer()).orElse(null);
        return challenge != null && claims.take(Digests.name("altcha", challenge), response.submission(), LIFETIME)
                ? new Human()
                : new Failed();
    }

    private static Optional<String> solved(CaptchaSettings settings, String answer) {
        try {
            if (answer.length() >= 4096
                    || !Altcha.verifySolution(answer, settings.secret().value(), true)) {
                return Optional.empty();
            }
            JsonNode solution = JsonMapper.shared().readTree(Base64.getDecoder().decode(answer));
            return Optional.of(solution.path("challenge").asString());
        } catch (Exception malformed) {
            return Optional.empty();
        }
    }
}
