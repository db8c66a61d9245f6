package dev.formferry.ingest.spam;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.claims.Claims;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** Verifies a post's captcha. It is done here and never on a retry, since answers are single-use and soon expire. */
@Component
public final class Captchas {
    private static final Pass NOT_NEEDED = new Pass("", new Captcha.Human());

    /** Findings on answers whose post then failed on our side. The provider would now call such an answer spent. */
    private final Cache<String, Pass> owed = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .build();

    private final Claims claims;
    private final CaptchaReports reports;

    Captchas(Claims claims, CaptchaReports reports) {
        this.claims = claims;
        this.reports = reports;
    }

    /** A finding that lets the post be kept, as spam if there is a doubt. */
    public record Pass(String key, Captcha.Finding finding) {}

    public Pass verify(PendingSubmission pending) {
        CaptchaSettings settings = pending.form().spam().captcha();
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
        Captcha.Finding finding = kindOf(settings.provider())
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

    private Captcha kindOf(CaptchaSettings.Provider provider) {
        return switch (provider) {
            case RECAPTCHA, RECAPTCHA_V3 -> new SiteVerifyCaptcha("https://www.google.com/recaptcha/api/siteverify");
            case HCAPTCHA -> new SiteVerifyCaptcha("https://api.hcaptcha.com/siteverify");
            case TURNSTILE -> new SiteVerifyCaptcha("https://challenges.cloudflare.com/turnstile/v0/siteverify");
            case ALTCHA -> new AltchaCaptcha(claims);
        };
    }
}
