package dev.formferry.console.api;

import static java.util.Objects.requireNonNull;

import dev.formferry.console.changes.Editing;
import dev.formferry.console.changes.InboxWork;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Resending;
import dev.formferry.console.changes.SpamMarking;
import dev.formferry.console.export.SubmissionJson;
import dev.formferry.console.index.Filter;
import dev.formferry.model.records.Field;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** Correcting, sending again, marking and noting. */
@RestController
@RequestMapping("/api/submissions/{id}")
final class ChangesApi {

    private final SubmissionsApi submissions;
    private final SpamMarking marking;
    private final Editing editing;
    private final Resending resending;
    private final InboxWork inbox;

    ChangesApi(SubmissionsApi submissions, SpamMarking marking, Editing editing, Resending resending, InboxWork inbox) {
        this.submissions = submissions;
        this.marking = marking;
        this.editing = editing;
        this.resending = resending;
        this.inbox = inbox;
    }

    @PatchMapping
    SubmissionJson edit(@PathVariable String id, HttpServletRequest request) throws IOException {
        JsonNode fields = JsonBody.of(request).path("fields");
        if (!fields.isObject()) {
            throw new Filter.BadRequest("Send {\"fields\": {\"name\": \"new value\"}}.");
        }
        editing.edit(
                id,
                fields.propertyStream()
                        .map(field -> fieldOf(field.getKey(), field.getValue()))
                        .toList(),
                requireNonNull(request.getUserPrincipal()).getName(),
                null);
        return submissions.one(id);
    }

    @PostMapping("/resend")
    @ResponseStatus(HttpStatus.ACCEPTED)
    Map<String, Boolean> resend(@PathVariable String id) {
        return Map.of("resent", resending.resend(id));
    }

    @PostMapping("/{mark:spam|not-spam}")
    @ResponseStatus(HttpStatus.ACCEPTED)
    Map<String, Boolean> mark(@PathVariable String id, @PathVariable String mark) {
        marking.mark(List.of(id), mark.equals("spam"));
        return Map.of("spam", mark.equals("spam"));
    }

    @PostMapping("/{step:done|reopen}")
    SubmissionJson setDone(@PathVariable String id, @PathVariable String step, Principal by) {
        inbox.setDone(List.of(id), step.equals("done"), by.getName());
        return submissions.one(id);
    }

    @PostMapping("/notes")
    SubmissionJson addNote(@PathVariable String id, HttpServletRequest request, Principal by) throws IOException {
        JsonNode text = JsonBody.of(request).path("text");
        if (!text.isString()) {
            throw new Filter.BadRequest("Send {\"text\": \"the note\"}.");
        }
        inbox.addNote(id, text.asString(), by.getName());
        return submissions.one(id);
    }

    private static Field fieldOf(String name, JsonNode value) {
        List<JsonNode> values = value.isArray() ? value.valueStream().toList() : List.of(value);
        if (values.stream().anyMatch(JsonNode::isContainer)) {
            throw new Refused(Map.of(name, List.of("A field's value must be a text or a list of texts.")));
        }
        return new Field(
                name,
                values.stream().map(one -> one.isNull() ? "" : one.asString()).toList(),
                value.isArray());
    }
}
