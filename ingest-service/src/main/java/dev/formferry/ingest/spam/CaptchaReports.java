package dev.formferry.ingest.spam;

import static dev.formferry.model.stored.RecordTypes.TROUBLE_REPORT;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.model.troubles.ReportKeys;
import dev.formferry.model.troubles.Trouble;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Reports a captcha that cannot be verified, or that doubts everybody: the form's visitors are thanked, and its owner gets nothing. */
@Component
final class CaptchaReports {
    private static final Logger log = LoggerFactory.getLogger(CaptchaReports.class);

    /** The same news is repeated so seldom, in case it was lost or another process has said otherwise. */
    private static final Duration REPEAT = Duration.ofMinutes(10);

    private static final int DOUBTS_IN_A_ROW = 10;

    private final Map<String, Integer> doubts = new ConcurrentHashMap<>();
    private final Clock clock;
    private final PostWriter writer;
    private final Cache<String, Optional<String>> told =
            Caffeine.newBuilder().expireAfterWrite(REPEAT).build();

    CaptchaReports(Clock clock, PostWriter writer) {
        this.clock = clock;
        this.writer = writer;
    }

    void note(String form, Captcha.Finding finding) {
        Optional<String> trouble = finding instanceof Captcha.Unverified unverified
                ? Optional.of("Every post to " + form + " is kept as spam, because " + unverified.reason()
                        + ". Mend its captcha and release them.")
                : Optional.empty();
        tell(form, Trouble.Kind.CAPTCHA_BROKEN, trouble);
        if (finding instanceof Captcha.Human) {
            doubts.remove(form);
            tell(form, Trouble.Kind.CAPTCHA_DOUBTS, Optional.empty());
        } else if (finding instanceof Captcha.Doubtful && doubts.merge(form, 1, Integer::sum) >= DOUBTS_IN_A_ROW) {
            tell(
                    form,
                    Trouble.Kind.CAPTCHA_DOUBTS,
                    Optional.of("The captcha of " + form + " has doubted " + DOUBTS_IN_A_ROW
                            + " or more posts in a row. Look for people among the spam."));
        }
    }

    private void tell(String form, Trouble.Kind kind, Optional<String> trouble) {
        String key = ReportKeys.key(ReportKeys.INGEST, kind, form);
        if (!trouble.equals(told.getIfPresent(key))) {
            told.put(key, trouble);
            trouble.ifPresent(text -> log.warn("{}", text));
            writer.writeUnheeded(TROUBLE_REPORT.putOrRemove(
                    key, trouble.map(text -> new WorkerReport(ReportKeys.INGEST, clock.instant(), text))));
        }
    }
}
