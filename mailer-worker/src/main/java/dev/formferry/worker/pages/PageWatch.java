package dev.formferry.worker.pages;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.time.Backoff;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.sites.ListedPage;
import dev.formferry.operations.sites.Page;
import dev.formferry.operations.sites.PageFetcher;
import dev.formferry.operations.sites.SiteCheck;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.troubles.StandingTroubles;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.engine.RetryRequests;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker checks each form's {@code pages}: daily, at its start, and when the settings change. */
@Component
final class PageWatch {
    private static final Logger log = LoggerFactory.getLogger(PageWatch.class);
    private static final Duration DAILY = Duration.ofDays(1);

    /** A page that is in trouble is checked sooner, so that its mending is noticed. The pause doubles each time. */
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(10);

    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

    /** A site may be down for a while. After this long the address is wrong, and nobody would know that the page goes unchecked. */
    private static final Duration LONGEST_OUTAGE = Duration.ofDays(3);

    private final Forms forms;
    private final Leadership leadership;
    private final StandingTroubles troubles;
    private final TimeSource time;
    private final Backoff untried;
    private final Map<ListedPage, Visit> visits = new ConcurrentHashMap<>();

    /** @param outage how long the page has been unreadable, or empty if the last visit could read it */
    private record Visit(FormSettings settings, Stopwatch age, Backoff backoff, Optional<Stopwatch> outage) {}

    PageWatch(Forms forms, Leadership leadership, StandingTroubles troubles, TimeSource time) {
        this.forms = forms;
        this.leadership = leadership;
        this.troubles = troubles;
        this.time = time;
        this.untried = new Backoff(time, FIRST_PAUSE, LONGEST_PAUSE);
    }

    @EventListener(RetryRequests.Requested.class)
    void checkAllAgain() {
        visits.replaceAll((page, last) -> new Visit(last.settings, time.overdueStopwatch(), untried, last.outage));
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void checkIfLeading() {
        if (leadership.isHeld() && forms.haveBeenRead()) {
            checkNext();
        }
    }

    /** One page at a time, since a slow site holds up a thread that other tasks share. */
    void checkNext() {
        Config config = forms.get();
        List<ListedPage> pages = ListedPage.allIn(config, time.instant());
        visits.keySet().retainAll(pages);
        troubles.endUnless(
                Trouble.Kind.SITE_MISMATCH,
                subject -> pages.stream().anyMatch(page -> page.subject().equals(subject)));
        pages.stream()
                .filter(page -> isDue(page, config))
                .max(Comparator.comparing(page -> Optional.ofNullable(visits.get(page))
                        .map(last -> last.age.elapsed())
                        .orElse(DAILY)))
                .ifPresent(page -> visit(page, config));
    }

    @SuppressWarnings("ReferenceEquality") // Each reading of the configuration makes new settings.
    private boolean isDue(ListedPage page, Config config) {
        Visit last = visits.get(page);
        return last == null
                || last.settings != config.forms().get(page.form())
                || (isInTrouble(page) ? last.backoff.isDue() : last.age.hasRun(DAILY));
    }

    private boolean isInTrouble(ListedPage page) {
        return outageOf(page).isPresent()
                || troubles.textOf(Trouble.Kind.SITE_MISMATCH, page.subject()).isPresent();
    }

    private Optional<Stopwatch> outageOf(ListedPage page) {
        return Optional.ofNullable(visits.get(page)).flatMap(Visit::outage);
    }

    private void visit(ListedPage page, Config config) {
        Visit last = visits.get(page);
        Backoff backoff = last != null && isInTrouble(page) ? last.backoff : untried;
        Optional<Stopwatch> outage = outageOf(page).or(() -> Optional.of(time.stopwatch()));
        try {
            outage = check(page, config);
        } finally {
            // Also after a check that could not be reported, or the site would be asked again each second.
            visits.put(
                    page,
                    new Visit(config.form(page.form()).orElseThrow(), time.stopwatch(), backoff.afterTry(), outage));
        }
    }

    /** Returns the page's outage, if it cannot be read. */
    private Optional<Stopwatch> check(ListedPage page, Config config) {
        Page read;
        try {
            read = new PageFetcher(time).fetch(page.address());
        } catch (Problem unreadable) {
            return Optional.of(noteOutage(page, String.valueOf(unreadable.getMessage())));
        }
        if (read.isBare()) {
            return Optional.of(noteOutage(page, "The page " + page.address() + " has no form at all."));
        }
        page.report(SiteCheck.of(read, config, time.instant()), troubles);
        return Optional.empty();
    }

    private Stopwatch noteOutage(ListedPage page, String reason) {
        Optional<Stopwatch> outage = outageOf(page);
        if (outage.isEmpty()) {
            log.info("{} The page will be checked again later.", reason);
        } else if (outage.get().hasRun(LONGEST_OUTAGE)) {
            String text =
                    reason + " The page has not been checked for three days or more. Fix the site, or correct forms."
                            + page.form() + ".pages.";
            troubles.raise(Trouble.Kind.SITE_MISMATCH, page.subject(), text);
        }
        return outage.orElseGet(time::stopwatch);
    }
}
