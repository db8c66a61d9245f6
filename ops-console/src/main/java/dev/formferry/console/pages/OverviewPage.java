package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.index.Counts;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.OverallState;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Lookups;
import dev.formferry.console.operations.Resending;
import dev.formferry.model.Problem;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import dev.formferry.operations.audit.AuditProgress;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.operations.status.Status;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.troubles.ProbeResult;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public record OverviewPage(
        Layout layout,
        Forms forms,
        Cluster cluster,
        KafkaWatch kafka,
        Clock clock,
        StatusReader status,
        Submissions submissions,
        Counts counts,
        Resending resending,
        Lookups lookups,
        Tables tables,
        RecordWriter writer) {

    /**
     * The status and the history each show even if the other cannot be read, since this page is needed when something
     * is wrong.
     */
    @GetMapping("/")
    ResponseEntity<String> show(HttpServletRequest request) {
        Map<String, Object> model = new HashMap<>(pipeline());
        model.put("noAlerts", !forms.get().alertsSomebody());
        try {
            model.putAll(history());
        } catch (Problem noIndex) {
            model.put("noIndex", String.valueOf(noIndex.getMessage()));
        }

        return layout.page(request, "overview", "overview", "Overview", model);
    }

    @PostMapping("/retry")
    ResponseEntity<String> retry(HttpServletRequest request) {
        resending.retry();
        return Layout.redirect(request, "/", "The workers have been asked to try everything now.");
    }

    @PostMapping("/dismiss-loss")
    ResponseEntity<String> dismissLoss(HttpServletRequest request) {
        RecordsLost.dismiss(tables, writer);
        return Layout.redirect(request, "/", "The loss is dismissed.");
    }

    private Map<String, Object> pipeline() {
        try {
            if (!kafka.isUp()) {
                throw new Problem("Kafka at " + cluster.address() + " does not answer.");
            }
            Status now = status.read();

            return new ModelMap()
                    .addAttribute("mood", moodOf(now))
                    .addAttribute("headline", now.headline())
                    .addAttribute(
                            "troubles",
                            now.troubles().stream().map(Trouble::text).toList())
                    .addAttribute("backlog", backlogOf(now))
                    .addAttribute("audit", audit())
                    .addAttribute(
                            "probe",
                            Stream.ofNullable(now.probe())
                                    .filter(ProbeResult::passed)
                                    .map(probe -> Map.of("at", Formats.time(probe.at()), "text", probe.text()))
                                    .toList())
                    .addAttribute("canDismiss", has(now, Trouble.Kind.RECORDS_LOST))
                    .addAttribute(
                            "canRetry",
                            now.waiting() + now.retrying() > 0
                                    || has(now, Trouble.Kind.PROBE_FAILED)
                                    || has(now, Trouble.Kind.SITE_MISMATCH))
                    .addAttribute(
                            "workers",
                            now.workers().stream()
                                    .map(worker -> new ModelMap()
                                            .addAttribute("name", worker.name())
                                            .addAttribute("host", worker.host())
                                            .addAttribute("partitions", worker.partitions())
                                            .addAttribute("trouble", requireNonNullElse(worker.trouble(), "")))
                                    .toList());
        } catch (Problem kafkaIsAway) {
            return new ModelMap()
                    .addAttribute("mood", "bad")
                    .addAttribute("headline", "Mail is not flowing.")
                    .addAttribute("troubles", List.of(String.valueOf(kafkaIsAway.getMessage())))
                    .addAttribute("backlog", "Visitors are asked to try again. What was accepted is safe.");
        }
    }

    private static boolean has(Status now, Trouble.Kind kind) {
        return now.troubles().stream().anyMatch(trouble -> trouble.kind() == kind);
    }

    private Map<String, Object> audit() {
        List<AuditProgress> channels =
                tables.of(AuditProgress.TYPE).current().values().toList();
        long broughtBack =
                channels.stream().mapToLong(AuditProgress::broughtBack).sum();
        return new ModelMap()
                .addAttribute("complete", channels.stream().allMatch(AuditProgress::complete))
                .addAttribute(
                        "last",
                        channels.stream()
                                .map(AuditProgress::at)
                                .max(Comparator.naturalOrder())
                                .map(Formats::time)
                                .stream()
                                .toList())
                .addAttribute(
                        "missing",
                        broughtBack == 0
                                ? ""
                                : Formats.number(broughtBack) + (broughtBack == 1 ? " delivery" : " deliveries"));
    }

    /** The inbox driver of a new installation is only a warning: setting up a relay is a step that is still to come. */
    private static String moodOf(Status now) {
        if (now.troubles().stream()
                .map(Trouble::kind)
                .anyMatch(kind -> kind.stopsMail() && kind != Trouble.Kind.INBOX_DRIVER)) {
            return "bad";
        }
        return now.troubles().isEmpty() ? "good" : "warn";
    }

    private static String backlogOf(Status now) {
        String waiting = Text.count(now.waiting(), "submission") + " waiting, the oldest for "
                + Durations.describe(Duration.ofSeconds(now.oldestWaitingSeconds())) + ". ";
        String retrying = Formats.number(now.retrying()) + " to be tried again.";
        String text = (now.waiting() == 0 ? "" : waiting) + (now.retrying() == 0 ? "" : retrying);
        return text.isEmpty() ? "Nothing is waiting." : text.strip();
    }

    private Map<String, Object> history() {
        lookups.refresh();
        Map<String, Long> totals = counts.byState();
        ZonedDateTime now = clock.instant().atZone(forms.get().timeZone());
        return new ModelMap()
                .addAttribute(
                        "counts",
                        OverallState.STATES.stream()
                                .map(state -> new ModelMap()
                                        .addAttribute("state", state)
                                        .addAttribute("count", Formats.number(totals.getOrDefault(state, 0L)))
                                        .addAttribute("link", state.equals("spam") ? "/spam" : "/inbox?state=" + state))
                                .toList())
                .addAttribute(
                        "charts",
                        List.of(
                                Chart.of("Last 24 hours", counts, now, ChronoUnit.HOURS, 24),
                                Chart.of("Last 30 days", counts, now, ChronoUnit.DAYS, 30)))
                .addAttribute("any", !totals.isEmpty())
                .addAttribute(
                        "latest",
                        Formats.list(
                                submissions.page(Filter.of(Map.of("spam", "no"), forms.inForce()), Long.MAX_VALUE, 5),
                                true));
    }
}
