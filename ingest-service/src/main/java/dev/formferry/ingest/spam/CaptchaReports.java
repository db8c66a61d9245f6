package dev.formferry.ingest.spam;

import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.troubles.PastTrouble;
import dev.formferry.storage.troubles.StandingTroubles;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Reports a captcha that cannot be verified, or that doubts everybody: the form's visitors are thanked, and its owner gets nothing. */
@Component
final class CaptchaReports implements Reporter {
    private static final int DOUBTS_IN_A_ROW = 10;

    private final Supplier<Config> liveConfig;
    private final StandingTroubles troubles;
    private final Map<String, Integer> doubts = new ConcurrentHashMap<>();

    /** By form, what has happened since the last report. */
    private final Map<String, Seen> unreported = new ConcurrentHashMap<>();

    /** @param failure the latest answer that could not be verified, if there was one */
    private record Seen(Captcha.Finding last, Optional<Captcha.Unverified> failure, boolean anyHuman) {
        Seen followedBy(Seen next) {
            return new Seen(next.last, next.failure.or(() -> failure), anyHuman || next.anyHuman);
        }
    }

    CaptchaReports(Supplier<Config> liveConfig, StandingTroubles troubles) {
        this.liveConfig = liveConfig;
        this.troubles = troubles;
    }

    void note(String form, Captcha.Finding finding) {
        if (finding instanceof Captcha.Human) {
            doubts.remove(form);
        } else if (finding instanceof Captcha.Doubtful) {
            doubts.merge(form, 1, Integer::sum);
        }
        Optional<Captcha.Unverified> failure =
                finding instanceof Captcha.Unverified unverified ? Optional.of(unverified) : Optional.empty();
        unreported.merge(form, new Seen(finding, failure, finding instanceof Captcha.Human), Seen::followedBy);
    }

    @Override
    public void report() {
        Map.copyOf(unreported).forEach((form, seen) -> {
            reportFailure(form, seen);
            reportDoubts(form, seen);
            unreported.remove(form, seen);
        });
        Predicate<String> hasACaptcha = form ->
                liveConfig.get().form(form).map(one -> one.spam().captcha()).isPresent();
        troubles.endUnless(Trouble.Kind.CAPTCHA_BROKEN, hasACaptcha);
        troubles.endUnless(Trouble.Kind.CAPTCHA_DOUBTS, hasACaptcha);
    }

    private void reportFailure(String form, Seen seen) {
        seen.failure.ifPresent(failure -> troubles.raise(
                Trouble.Kind.CAPTCHA_BROKEN,
                form,
                "Every post to " + form + " is kept as spam, because " + failure.reason()
                        + ". Fix the form's captcha, and then release the posts under Spam in the console."));
        if (seen.last instanceof Captcha.Unverified) {
            return;
        }
        // However short the outage was, the posts that it held are still among the spam.
        troubles.textOf(Trouble.Kind.CAPTCHA_BROKEN, form)
                .filter(text -> liveConfig.get().alertsSomebody())
                .ifPresent(text -> troubles.tellLater(new PastTrouble(Trouble.Kind.CAPTCHA_BROKEN, text)));
        troubles.end(Trouble.Kind.CAPTCHA_BROKEN, form);
    }

    private void reportDoubts(String form, Seen seen) {
        if (doubts.getOrDefault(form, 0) >= DOUBTS_IN_A_ROW) {
            troubles.raise(
                    Trouble.Kind.CAPTCHA_DOUBTS,
                    form,
                    "The captcha of " + form + " has doubted " + DOUBTS_IN_A_ROW
                            + " or more posts in a row. Look for real people's posts under Spam in the console.");
        } else if (seen.anyHuman) {
            troubles.end(Trouble.Kind.CAPTCHA_DOUBTS, form);
        }
    }
}
