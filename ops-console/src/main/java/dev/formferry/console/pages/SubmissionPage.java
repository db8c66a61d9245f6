package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Marks;
import dev.formferry.console.index.OverallState;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Blocking;
import dev.formferry.console.operations.InboxWork;
import dev.formferry.console.operations.Lookups;
import dev.formferry.console.operations.NotFound;
import dev.formferry.console.operations.Refused;
import dev.formferry.console.operations.Resending;
import dev.formferry.model.Problem;
import dev.formferry.model.config.ByteSize;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.forms.Warnings;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.records.MailPreview;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.notes.Note;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/submissions/{id}")
public record SubmissionPage(
        Layout layout,
        Forms forms,
        Lookups lookups,
        Submissions submissions,
        Marks marks,
        Resending resending,
        InboxWork inbox,
        Blocking blocking,
        Renderer previewer) {
    /** Renders a submission's mail as the worker would. */
    public interface Renderer {
        Optional<MailPreview> of(Destination destination, Submission submission, Config config);
    }

    /** The mail needs its inline styles and nothing else. The sandbox holds even when it is opened by itself. */
    private static final String PREVIEW_POLICY =
            "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

    @GetMapping
    ResponseEntity<String> show(@PathVariable String id, HttpServletRequest request) {
        return Layout.html(200, render(id, Map.of(), request));
    }

    @PostMapping("/notes")
    ResponseEntity<String> addNote(
            @PathVariable String id, @RequestParam(defaultValue = "") String text, HttpServletRequest request) {
        try {
            inbox.addNote(id, text, layout.account(request).name());
        } catch (Refused refused) {
            String why =
                    refused.mistakes().values().stream().flatMap(List::stream).collect(joining(" "));
            return Layout.html(422, render(id, Map.of("draft", text, "noteMistake", why), request));
        } catch (Problem unavailable) {
            return Layout.html(
                    503,
                    render(
                            id,
                            Map.of(
                                    "draft",
                                    text,
                                    "noteMistake",
                                    "The note could not be saved just now. Try again in a moment."),
                            request));
        }
        return Layout.redirect(request, listOf(request).addressOf(id), "The note is saved.");
    }

    @PostMapping("/block")
    ResponseEntity<String> block(@PathVariable String id, @RequestParam boolean block, HttpServletRequest request) {
        blocking.set(id, block);
        return Layout.redirect(
                request,
                listOf(request).addressOf(id),
                block
                        ? "The sender is blocked. Their further posts to this form go to Spam."
                        : "The sender is no longer blocked.");
    }

    private static ListQuery listOf(HttpServletRequest request) {
        return ListQuery.of(request.getParameterMap().entrySet().stream()
                .collect(toMap(Map.Entry::getKey, values -> values.getValue()[0])));
    }

    /** What an owner works with: the place in the list, the reply and the notes. */
    private Map<String, Object> workOn(Indexed row, HttpServletRequest request) {
        ListQuery list = listOf(request);
        Filter filter = layout.account(request).filter(list.values(), forms.inForce());
        Optional<String> older = submissions.neighbour(filter, row, false).map(list::addressOf);
        Submission post = row.submission();
        return new ModelMap()
                .addAttribute("list", list.address())
                .addAttribute("listName", Text.capitalize(list.section()))
                .addAttribute("filters", list.encoded())
                .addAttribute(
                        "newer",
                        submissions
                                .neighbour(filter, row, true)
                                .map(list::addressOf)
                                .orElse(""))
                .addAttribute("older", older.orElse(""))
                .addAttribute("afterDone", row.done() ? list.addressOf(row.id()) : older.orElse(list.address()))
                .addAttribute("done", row.done())
                .addAttribute("blocked", blocking.isBlocked(post))
                .addAttribute(
                        "mailto",
                        ReplyLink.to(
                                        post,
                                        forms.of(post)
                                                .map(form -> form.mail().titleOr(post.form()))
                                                .orElse(post.form()))
                                .orElse(""))
                .addAttribute("longestNote", Note.LONGEST)
                .addAttribute(
                        "notes",
                        row.notes().stream()
                                .map(note -> Map.of(
                                        "time",
                                        Formats.time(note.at()),
                                        "by",
                                        note.by(),
                                        "text",
                                        note.text(),
                                        "dir",
                                        Text.direction(note.text())))
                                .toList());
    }

    private String render(String id, Map<String, String> refusedNote, HttpServletRequest request) {
        Indexed row = lookups.find(id);
        Submission submission = row.submission();
        Optional<FormSettings> form = forms.of(submission);
        boolean ofEarlierForm = !forms.inForce().keysOf(submission.form()).contains(submission.formKey());
        boolean admin = layout.account(request).isAdmin();
        List<Outcome> deliveries = submissions.deliveries(row);
        UnaryOperator<String> label =
                name -> form.map(known -> known.heading(name)).orElse(Text.capitalize(name));
        List<DeliveryReport> reports = submissions.reports(id);
        List<StoredFile> files = submission.files();
        Map<String, Object> model = new ModelMap()
                .addAllAttributes(refusedNote)
                .addAllAttributes(workOn(row, request))
                .addAttribute("id", id)
                .addAttribute("form", submission.form())
                .addAttribute("ofEarlierForm", ofEarlierForm)
                .addAttribute(
                        "formFilter",
                        ofEarlierForm
                                ? FormKeys.numbered(submission.form(), submission.generation())
                                : submission.form())
                .addAttribute("badge", Badge.of(row, admin).markup())
                .addAttribute("received", Formats.time(submission.receivedAt()))
                .addAttribute("replayable", admin && row.overall().equals(new OverallState("dead", false)))
                .addAttribute(
                        "resendable",
                        deliveries.stream()
                                .anyMatch(one -> one.destination().equals(Destination.OWNER)
                                        && !(admin && one.state() == State.DEAD)))
                .addAttribute(
                        "marked",
                        marks.isSpam(id)
                                .map(spam -> spam ? "spam" : "real")
                                .map(mark -> Map.of(mark, true))
                                .orElse(Map.of()))
                .addAttribute(
                        "changes",
                        row.changes().stream()
                                .map(change -> Timeline.of(change, label))
                                .toList())
                .addAttribute(
                        "fields",
                        submission.fields().stream()
                                .map(field -> Map.of(
                                        "label",
                                        label.apply(field.name()),
                                        "value",
                                        field.text(),
                                        "password",
                                        Passwords.isIn(field),
                                        "dir",
                                        Text.direction(field.text())))
                                .toList())
                .addAttribute(
                        "files",
                        IntStream.range(0, files.size())
                                .mapToObj(n -> new ModelMap()
                                        .addAttribute("number", n)
                                        .addAttribute(
                                                "label",
                                                label.apply(files.get(n).field()))
                                        .addAttribute("name", files.get(n).name())
                                        .addAttribute(
                                                "size",
                                                new ByteSize(files.get(n).size())))
                                .toList())
                .addAttribute(
                        "deliveries",
                        deliveries.stream()
                                .map(delivery -> Timeline.of(delivery, reports, admin))
                                .toList());
        model.put("warning", Warnings.about(submission));
        Optional.ofNullable(submission.spam()).ifPresent(reason -> model.put("spam", reason));
        Optional.ofNullable(submission.noAutoReply()).ifPresent(reason -> model.put("noAutoReply", reason));
        Optional.ofNullable(submission.client()).ifPresent(client -> model.put("ip", client.ip()));
        submission.hints().pageOrSite().ifPresent(page -> model.put("postedFrom", page));
        Optional.ofNullable(submission.hints().replyTo()).ifPresent(address -> model.put("replyTo", address));
        preview(submission).ifPresent(mail -> model.put("subject", mail.subject()));
        return layout.render(
                request, "submission", row.spam().isEmpty() ? "inbox" : "spam", Formats.sender(submission), model);
    }

    @GetMapping("/mail")
    ResponseEntity<String> mail(@PathVariable String id) {
        String html = preview(lookups.findShown(id).submission())
                .orElseThrow(NotFound::new)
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
                resending.replay(id) ? "The submission is on its way." : "There was nothing to send again.");
    }

    @PostMapping("/resend")
    ResponseEntity<String> resend(@PathVariable String id, HttpServletRequest request) {
        return Layout.redirect(
                request,
                "/submissions/" + id,
                resending.resend(id)
                        ? "The mail is on its way."
                        : "The mail was on its way already, and is tried now.");
    }

    private Optional<MailPreview> preview(Submission submission) {
        try {
            return forms.of(submission)
                    .flatMap(form -> previewer.of(
                            Destination.OWNER, submission, forms.get().withForms(Map.of(submission.form(), form))));
        } catch (RuntimeException brokenTemplate) {
            return Optional.of(new MailPreview("(a template fails)", Text.escapeHtml(Problem.reason(brokenTemplate))));
        }
    }
}
