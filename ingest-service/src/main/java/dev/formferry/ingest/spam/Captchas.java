package dev.formferry.ingest.spam;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.claims.Claims;
import dev.formferry.ingest.publishing.Draft;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.records.SubmissionIds;
import java.net.InetAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Verifies a post's captcha. It is done here and never on a retry, since answers are single-use and soon expire. */
public final class Captchas {
    private final Map<CaptchaSettings.Provider, Captcha> kinds = new EnumMap<>(Map.of(
            CaptchaSettings.Provider.RECAPTCHA,
                    new SiteVerifyCaptcha("https://www.google.com/recaptcha/api/siteverify"),
            CaptchaSettings.Provider.RECAPTCHA_V3,
                    new SiteVerifyCaptcha("https://www.google.com/recaptcha/api/siteverify"),
            CaptchaSettings.Provider.HCAPTCHA, new SiteVerifyCaptcha("https://api.hcaptcha.com/siteverify"),
            CaptchaSettings.Provider.TURNSTILE,
                    new SiteVerifyCaptcha("https://challenges.cloudflare.com/turnstile/v0/siteverify")));

    /** Verdicts on answers whose post then failed on our side. The provider would now call such an answer spent. */
    private final Cache<String, Captcha.Verdict> owed = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .build();

    public Captchas(Claims claims) {
        kinds.put(CaptchaSettings.Provider.ALTCHA, new AltchaCaptcha(claims));
    }

    /** @param publish is given the reason to keep the post as spam, if there is one */
    public String guard(Draft draft, InetAddress client, Function<Optional<String>, String> publish) {
        CaptchaSettings settings = draft.call().settings().captcha();
        if (settings == null) {
            return publish.apply(Optional.empty());
        }
        String answer = draft.post()
                .control(settings.provider().field())
                .orElseThrow(() -> new Refusal(Reason.CAPTCHA, "Please confirm that you are not a robot."));
        String key = SubmissionIds.derive(List.of(draft.call().name(), answer));
        Captcha.Verdict verdict = Optional.ofNullable(owed.asMap().remove(key))
                .orElseGet(() -> requireNonNull(kinds.get(settings.provider()))
                        .verify(settings, new Captcha.Response(answer, client, draft.id(false))));
        if (verdict instanceof Captcha.Failed) {
            throw new Refusal(
                    Reason.CAPTCHA, "The check that you are not a robot failed or has expired. Please try it again.");
        }
        try {
            return publish.apply(
                    verdict instanceof Captcha.Doubtful doubtful ? Optional.of(doubtful.reason()) : Optional.empty());
        } catch (Refusal notPublished) {
            owed.put(key, verdict);
            throw notPublished;
        }
    }
}
