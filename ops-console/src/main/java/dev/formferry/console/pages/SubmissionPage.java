package dev.formferry.console.pages;

import dev.formferry.console.Console;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Operations;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.ByteSize;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.MailPreview;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/submissions/{id}")
public final class SubmissionPage {
    /** The mail needs its inline styles and nothing else. The sandbox holds even when it is opened by itself. */
    private static final String PREVIEW_POLICY =
            "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

    private final Layout layout;
    private final Platform platform;
    private final Operations operations;
    private final Submissions submissions;
    private final Console.Previewer previewer;

    public SubmissionPage(
            Layout layout,
            Platform platform,
            Operations operations,
            Submissions submissions,
            Console.Previewer previewer) {
        this.layout = layout;
        this.platform = platform;
        this.operations = operations;
        this.submissions = submissions;
        this.previewer = previewer;
    }

    @GetMapping
    ResponseEntity<String> show(@PathVariable String id, HttpServletRequest request) {
        Indexed row = operations.find(id);
        Submission submission = row.submission();
        UnaryOperator<String> label = name -> Text.capitalize(platform.config()
                .get()
                .form(submission.form())
                .map(form -> form.label(name))
                .orElse(name));
        List<StoredFile> files = submission.files();
        Map<String, Object> model = new HashMap<>(Map.of(
                "id",
                id,
                "form",
                submission.form(),
                "state",
                Formats.state(row),
                "received",
                Formats.time(submission.receivedAt()),
                "replayable",
                Formats.state(row).equals("dead"),
                "fields",
                submission.fields().stream()
                        .map(field -> Map.of("label", label.apply(field.name()), "value", field.text()))
                        .toList(),
                "files",
                IntStream.range(0, files.size())
                        .mapToObj(n -> Map.of(
                                "number",
                                n,
                                "label",
                                label.apply(files.get(n).field()),
                                "name",
                                files.get(n).name(),
                                "size",
                                new ByteSize(files.get(n).size())))
                        .toList(),
                "deliveries",
                submissions.deliveries(row).stream()
                        .map(SubmissionPage::delivery)
                        .toList()));
        Optional.ofNullable(submission.spam()).ifPresent(reason -> model.put("spam", reason));
        Optional.ofNullable(submission.hints().site()).ifPresent(site -> model.put("site", site));
        Optional.ofNullable(submission.hints().replyTo()).ifPresent(address -> model.put("replyTo", address));
        preview(submission).ifPresent(mail -> model.put("subject", mail.subject()));
        return layout.page(
                request, "submission", submission.spam() == null ? "inbox" : "spam", Formats.sender(submission), model);
    }

    @GetMapping("/mail")
    ResponseEntity<String> mail(@PathVariable String id) {
        String html = preview(operations.find(id).submission())
                .orElseThrow(Operations.NotFound::new)
                .html();
        return ResponseEntity.ok()
                .header("Content-Type", "text/html; charset=utf-8")
                .header("Content-Security-Policy", PREVIEW_POLICY)
                .body(html);
    }

    @PostMapping("/replay")
    ResponseEntity<String> replay(@PathVariable String id, HttpServletRequest request) {
        return Layout.redirect(
                request,
                "/submissions/" + id,
                operations.replay(id) ? "It is on its way." : "There was nothing to send again.");
    }

    private Optional<MailPreview> preview(Submission submission) {
        try {
            return previewer.of(Destination.OWNER, submission, platform.config().get());
        } catch (RuntimeException brokenTemplate) {
            return Optional.of(new MailPreview("(a template fails)", Text.escapeHtml(Problem.reason(brokenTemplate))));
        }
    }

    private static Map<String, Object> delivery(Outcome outcome) {
        History history = outcome.history();
        return Map.of(
                "name",
                Formats.destination(outcome.destination()),
                "state",
                outcome.state().label(),
                "waiting",
                outcome.state() == State.QUEUED,
                "attempts",
                history.attempts().stream()
                        .map(attempt -> Map.of(
                                "time",
                                Formats.time(attempt.at()),
                                "result",
                                attempt.result().label(),
                                "answer",
                                attempt.answer()))
                        .toList(),
                "omitted",
                history.count() > history.attempts().size()
                        ? Text.count(history.count() - history.attempts().size(), "early attempt")
                        : "",
                "reached",
                String.join(", ", history.reached()),
                "next",
                Stream.ofNullable(outcome.nextAttemptAt()).map(Formats::time).toList());
    }
}
