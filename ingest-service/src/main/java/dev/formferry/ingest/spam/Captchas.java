package dev.formferry.ingest.spam;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.claims.Claims;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Verifies a post's captcha. It is done here and never on a retry, since answers are single-use and soon expire. */
@Component
public final class Captchas {
    private static final Pass NOT_NEEDED = new Pass("", new Captcha.Human());

    private final Map<CaptchaSettings.Provider, Captcha> kinds = new EnumMap<>(CaptchaSettings.Provider.class);

    /** Findings on answers whose post then failed on our side. The provider would now call such an answer spent. */
    private final Cache<String, Pass> owed = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .build();

    private final CaptchaReports reports;

    Captchas(Claims claims, CaptchaReports reports) {
        this.reports = reports;
        siteVerify(CaptchaSettings.Provider.RECAPTCHA, "https://www.google.com/recaptcha/api/siteverify");
        siteVerify(CaptchaSettings.Provider.RECAPTCHA_V3, "https://www.google.com/recaptcha/api/siteverify");
        siteVerify(CaptchaSettings.Provider.HCAPTCHA, "https://api.hcaptcha.com/siteverify");
        siteVerify(CaptchaSettings.Provider.TURNSTILE, "https://challenges.cloudflare.com/turnstile/v0/siteverify");
        kinds.put(CaptchaSettings.Provider.ALTCHA, new AltchaCaptcha(claims));
    }

    private void siteVerify(CaptchaSettings.Provider provider, String address) {
        kinds.put(provider, new SiteVerifyCaptcha(address));
    }

    /** A finding that lets the post be kept, as spam if there is a doubt. */
    public record Pass(String key, Captcha.Finding finding) {}

    public Pass verify(PendingSubmission pending) {
        CaptchaSettings settings = pending.context().settings().spam().captcha();
        if (settings == null) {
            return NOT_NEEDED;
        }
        String answer = pending.post()
                .control(settings.provider().field())
                .orElseThrow(() -> Refusal.saying(Reason.CAPTCHA, "noCaptcha"));
        String key = Digests.name(pending.context().name(), answer);
        Pass earlier = owed.asMap().remove(key);
        if (earlier != null) {
            return earlier;
        }
        Captcha.Finding finding = requireNonNull(kinds.get(settings.provider()))
                .verify(settings, new Captcha.Response(answer, pending.client(), pending.id()));
        if (finding instanceof Captcha.Failed) {
            throw Refusal.saying(Reason.CAPTCHA, "captcha");
        }
        reports.note(pending.context().name(), finding);
        return new Pass(key, finding);
    }

    /** Lets the same answer pass once more. */
    public void refund(Pass pass) {
        owed.put(pass.key, pass);
    }
}
