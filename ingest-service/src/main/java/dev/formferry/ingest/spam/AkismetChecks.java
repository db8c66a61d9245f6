package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.ingest.form.PendingSubmission.Dispatch;
import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.model.Problem;
import dev.formferry.model.config.AkismetSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.troubles.StandingTroubles;
import dev.formferry.web.outbound.Akismet;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Has Akismet judge posts. A post that gets no verdict is delivered, and a refused key is reported. */
@Component
public final class AkismetChecks implements Reporter {

    private static final Logger log = LoggerFactory.getLogger(AkismetChecks.class);

    private static final Duration BETWEEN_VERIFICATIONS = Duration.ofMinutes(1);

    private final Supplier<Config> liveConfig;

    private final StandingTroubles troubles;

    private final MeterRegistry meters;

    private final TimeSource time;

    /** The forms whose last check failed. Only the post that gets the permit tries again, so that no crowd waits in vain. */
    private final Map<String, Semaphore> failing = new ConcurrentHashMap<>();

    /** By form, what Akismet has said of the key since the last report: its refusal, or nothing if it took the key. */
    private final Map<String, Optional<String>> unreported = new ConcurrentHashMap<>();

    private final Map<String, Verification> verified = new HashMap<>();

    private record Verification(AkismetSettings settings, Stopwatch since) {}

    AkismetChecks(Supplier<Config> liveConfig, StandingTroubles troubles, MeterRegistry meters, TimeSource time) {
        this.liveConfig = liveConfig;
        this.troubles = troubles;
        this.meters = meters;
        this.time = time;
    }

    public Optional<Doubt> doubts(PendingSubmission pending) {
        AkismetSettings settings = pending.form().spam().akismet();
        if (settings == null) {
            return Optional.empty();
        }
        String form = pending.context().name();
        Semaphore trial = failing.get(form);
        Optional<Boolean> spam = Optional.empty();
        if (trial == null || trial.tryAcquire()) {
            try {
                spam = ask(settings, pending.toSubmission(Dispatch.NOWHERE, List.of(), null));
            } finally {
                Optional.ofNullable(trial).ifPresent(Semaphore::release);
            }
        }
        String verdict = spam.map(is -> is ? "spam" : "real").orElse("none");
        meters.counter("formferry.akismet.checks", "form", form, "verdict", verdict)
                .increment();
        return spam.filter(is -> is).map(is -> Doubt.AKISMET);
    }

    private Optional<Boolean> ask(AkismetSettings settings, Submission post) {
        try {
            boolean spam = new Akismet(settings).isSpam(post);
            unreported.put(post.form(), Optional.empty());
            if (failing.remove(post.form()) != null) {
                log.info("Akismet checks the posts to {} again.", post.form());
            }
            return Optional.of(spam);
        } catch (Problem failure) {
            if (failure instanceof Akismet.RefusedKey) {
                unreported.put(post.form(), Optional.of(String.valueOf(failure.getMessage())));
            }
            if (failing.putIfAbsent(post.form(), new Semaphore(1)) == null) {
                log.warn("Posts to {} are delivered without Akismet's check. {}", post.form(), failure.getMessage());
            }
            return Optional.empty();
        }
    }

    @Override
    public void report() {
        Map.copyOf(unreported).forEach((form, refusal) -> {
            troubles.set(
                    Trouble.Kind.AKISMET_REFUSED,
                    form,
                    refusal.map(why -> "Posts to " + form + " are delivered without Akismet's check. " + why));
            unreported.remove(form, refusal);
        });
        troubles.endUnless(Trouble.Kind.AKISMET_REFUSED, this::isStillRefused);
    }

    /** A quiet form may get no post for days after its key has been mended, so the key is tried by itself. */
    private boolean isStillRefused(String form) {
        AkismetSettings settings =
                liveConfig.get().form(form).map(one -> one.spam().akismet()).orElse(null);
        if (settings == null) {
            return false;
        }
        Verification last = verified.get(form);
        if (last != null && last.settings.equals(settings) && !last.since.hasRun(BETWEEN_VERIFICATIONS)) {
            return true;
        }
        verified.put(form, new Verification(settings, time.stopwatch()));
        try {
            new Akismet(settings).verifyKey();
            return false;
        } catch (Problem refusedOrUnknown) {
            return true;
        }
    }
}
