package dev.formferry.ingest.web;

import static dev.formferry.storage.records.RecordTypes.DELIVERY_REPORT;

import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.admission.FairGate;
import dev.formferry.ingest.events.EventCall;
import dev.formferry.ingest.events.EventSources;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.storage.records.RecordTypes;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Where providers report on mail. It only verifies and publishes; a worker does the rest. */
@RestController
@RequestMapping(EventsController.PATH)
final class EventsController {
    static final String PATH = "/events/{driver}";

    /** Mandrill sends up to a thousand events at once. */
    private static final Limits.BodyLimit LIMIT = new Limits.BodyLimit(
            8 * 1024 * 1024, () -> new Refusal(Reason.TOO_LARGE, "A batch of events may be at most 8 MiB."));

    private final Clock clock;
    private final EventSources sources;
    private final PostWriter writer;
    private final BodyBudget budget;

    EventsController(Clock clock, EventSources sources, PostWriter writer, BodyBudget budget) {
        this.clock = clock;
        this.sources = sources;
        this.writer = writer;
        this.budget = budget;
    }

    static Limits.BodyLimit limitFor(Config config) {
        return config.getsReports() ? LIMIT : new Limits.BodyLimit(0, EventsController::closed);
    }

    /** Mandrill tests a new address with a HEAD request. */
    @GetMapping
    ResponseEntity<byte[]> probe(@PathVariable String driver, @RequestAttribute FormContext context) {
        return sources.find(driver, context.config())
                .map(open -> Responses.text(200, "OK"))
                .orElseThrow(EventsController::closed);
    }

    @PostMapping
    ResponseEntity<byte[]> take(
            @PathVariable String driver, @RequestAttribute FormContext context, @RequestAttribute Body body)
            throws IOException {
        EventSources.Door door = sources.find(driver, context.config()).orElseThrow(EventsController::closed);
        List<DeliveryReport> reports;
        try (FairGate.Permit parsing = budget.parse(FormInterceptor.accountOf(context), body.size())) {
            String query = context.request().getQueryString();
            EventCall call = new EventCall(
                    context.base() + "/events/" + driver + (query == null ? "" : "?" + query),
                    context::header,
                    body.open().readAllBytes(),
                    clock.instant());
            if (!door.admits(call)) {
                // SNS sends its password only after this challenge.
                return Responses.status(401)
                        .header("WWW-Authenticate", "Basic realm=\"Formferry events\"")
                        .build();
            }
            reports = door.source().read(call).toList();
        }
        writer.requirePartitions(DELIVERY_REPORT);
        writer.write(RecordTypes.writesOf(reports.stream()));
        return Responses.text(200, "OK");
    }

    private static Refusal closed() {
        return new Refusal(
                Reason.NOT_FOUND,
                "No events are taken here. Set the relay's events-secret, and use the address for its driver.");
    }
}
