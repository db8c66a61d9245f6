package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.changes.Editing;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Role;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.forms.EditCheck;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.forms.Forms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

@Controller
@RequestMapping("/submissions/{id}/edit")
@Needs(Role.VIEWER)
final class CorrectionPage {
    /** The prefix of each field's input, so that no field name can pose as another parameter. */
    private static final String FIELD = "field:";

    private final Forms forms;
    private final Lookups lookups;
    private final Editing editing;

    CorrectionPage(Forms forms, Lookups lookups, Editing editing) {
        this.forms = forms;
        this.lookups = lookups;
        this.editing = editing;
    }

    @GetMapping
    Answer show(@PathVariable String id, @RequestParam Map<String, String> query) {
        ListQuery list = ListQuery.of(query);
        Submission submission = lookups.find(id).submission();
        return page(list, submission, editorOf(submission, Map.of(), Map.of()));
    }

    @PostMapping
    Answer save(
            Account account,
            @PathVariable String id,
            @RequestParam(name = Editor.VERSION, defaultValue = "") String version,
            @RequestParam Map<String, String> posted) {
        ListQuery list = ListQuery.of(posted);
        // An input that the person has not touched must not undo what somebody else has saved meanwhile.
        JsonNode opened = Editor.openedIn(posted);
        Map<String, String> inputs = new HashMap<>(posted);
        inputs.entrySet().removeIf(input -> showed(opened, input.getKey(), input.getValue()));
        Submission submission = lookups.find(id).submission();
        List<Field> changes = changedIn(submission, inputs)
                .map(field -> new Field(
                        field.name(),
                        field.list() ? typed(field, inputs).lines().toList() : List.of(typed(field, inputs)),
                        field.list()))
                .toList();
        try {
            editing.edit(id, changes, account.name(), version);
        } catch (Stale overtaken) {
            Submission now = lookups.find(id).submission();
            Map<String, List<String>> differences = changedIn(now, inputs)
                    .filter(field -> !showed(opened, FIELD + field.name(), shown(field)))
                    .collect(toMap(Field::name, field -> Editor.savedMeanwhile(shown(field))));
            return page(list, now, editorOf(now, differences, inputs).stale());
        } catch (Problem kafkaIsAway) {
            return page(list, submission, editorOf(submission, Map.of(), inputs).unavailable(), version);
        } catch (Refused refused) {
            if (refused.mistakes().isEmpty()) {
                throw refused;
            }
            return page(list, submission, editorOf(submission, refused.mistakes(), inputs));
        }
        return Answer.redirect(
                list.addressOf(id), changes.isEmpty() ? "Nothing was changed." : "Saved. Nothing has been sent.");
    }

    private static Stream<Field> changedIn(Submission submission, Map<String, String> inputs) {
        return editable(submission).stream()
                .filter(field -> !typed(field, inputs).equals(shown(field)));
    }

    private Answer page(ListQuery list, Submission submission, Editor editor) {
        return page(list, submission, editor, Editing.versionOf(submission));
    }

    private Answer page(ListQuery list, Submission submission, Editor editor, String version) {
        ObjectNode opened = JsonMapper.shared().createObjectNode();
        editable(submission).forEach(field -> opened.put(FIELD + field.name(), digest(shown(field))));
        return editor.openedOn(version, opened)
                .page(Section.INBOX, "Correct " + Formats.sender(submission), list.addressOf(submission.id()));
    }

    private Editor editorOf(Submission submission, Map<String, List<String>> mistakes, Map<String, String> inputs) {
        Optional<FormSettings> form = forms.of(submission);
        Map<String, String> values = editable(submission).stream()
                .collect(toMap(field -> FIELD + field.name(), field -> typed(field, inputs), (first, last) -> last));
        Editor editor = new Editor(
                        name -> values.getOrDefault(name, ""),
                        mistakes.entrySet().stream().collect(toMap(at -> FIELD + at.getKey(), Map.Entry::getValue)))
                .section("Fields", "Saving sends nothing");
        for (Field field : editable(submission)) {
            String name = FIELD + field.name();
            String label = field.name().equals(EditCheck.REPLY_TO)
                    ? "Reply address"
                    : form.map(known -> known.heading(field.name())).orElse(field.name());

            boolean oneLine =
                    !field.list() && field.text().length() < 80 && !field.text().contains("\n");
            editor.row(
                    oneLine
                            ? Control.text(name, label, "")
                            : Control.lines(name, label, field.list() ? "One on each line." : ""));
        }
        return editor;
    }

    /** The submission's fields except its passwords, plus the reply address if no field holds that address. */
    private static List<Field> editable(Submission submission) {
        String replyTo = requireNonNullElse(submission.hints().replyTo(), "");
        boolean among = submission.fields().stream()
                .anyMatch(field -> field.name().equals(EditCheck.REPLY_TO)
                        || (!replyTo.isEmpty()
                                && field.text().contains(replyTo)
                                && Mailbox.typedAs(field.text()).isPresent()));
        return Stream.concat(
                        submission.fields().stream().filter(field -> !Passwords.isNamed(field.name())),
                        among ? Stream.empty() : Stream.of(Field.of(EditCheck.REPLY_TO, replyTo)))
                .toList();
    }

    private static boolean showed(JsonNode opened, String input, String value) {
        return opened.path(input).asString("").equals(digest(value));
    }

    /** A browser changes the line breaks, and drops one at the start. */
    private static String digest(String value) {
        return Digests.name(value.replaceAll("\\R", "\n").replaceFirst("^\n+", ""));
    }

    private static String shown(Field field) {
        return String.join("\n", field.values());
    }

    private static String typed(Field field, Map<String, String> inputs) {
        String typed = inputs.get(FIELD + field.name());
        return typed == null ? shown(field) : typed.replace("\r\n", "\n");
    }
}
