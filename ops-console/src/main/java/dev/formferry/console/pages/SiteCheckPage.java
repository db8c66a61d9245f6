package dev.formferry.console.pages;

import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.View;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.sites.ListedPage;
import dev.formferry.operations.sites.Page;
import dev.formferry.operations.sites.PageFetcher;
import dev.formferry.operations.sites.SiteCheck;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.troubles.StandingTroubles;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** This page has the server fetch any address, so only the administrator may use it, and only a POST starts a check. */
@Controller
final class SiteCheckPage {
    private final Supplier<Config> liveConfig;
    private final KafkaWatch kafka;
    private final StandingTroubles troubles;
    private final TimeSource time;

    SiteCheckPage(Supplier<Config> liveConfig, KafkaWatch kafka, StandingTroubles troubles, TimeSource time) {
        this.liveConfig = liveConfig;
        this.kafka = kafka;
        this.troubles = troubles;
        this.time = time;
    }

    @View(value = "console/site-check.html", frame = Layout.Frame.class)
    private record Result(String url, String mood, String headline, List<String> findings) {}

    @GetMapping("/site-check")
    Answer blank() {
        return page(new Result("", "", "", List.of()));
    }

    @PostMapping("/site-check")
    Answer check(@RequestParam(defaultValue = "") String url) {

        try {
            SiteCheck check =
                    check(Page.addressOf(url).orElseThrow(() -> new Problem("That is not the address of a page.")));
            String mood = !check.mismatches().isEmpty() ? "bad" : check.isComplete() ? "good" : "warn";
            return page(new Result(url, mood, check.headline(), check.lines()));
        } catch (Problem unreadable) {
            return page(new Result(url, "warn", String.valueOf(unreadable.getMessage()), List.of()));
        }
    }

    /** Also updates the trouble of a listed page at once, so that the overview does not contradict this page. */
    private SiteCheck check(WebAddress address) {
        Config config = liveConfig.get();
        SiteCheck check = SiteCheck.of(new PageFetcher(time).fetch(address), config, time.instant());
        ListedPage.allIn(config, time.instant()).stream()
                .filter(listed -> listed.address().equals(address) && kafka.isUp())
                .forEach(listed -> listed.report(check, troubles));
        return check;
    }

    private Answer page(Result result) {
        return Answer.page(Section.FORMS, "Check a page", result);
    }
}
