package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.forms.DeletedForms;
import dev.formferry.console.forms.FormChanges;
import dev.formferry.console.forms.FormDraft;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.Generation;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

@Controller
final class FormEditorPage {

    private static final Map<String, Object> STARTER =
            Map.of("fields", new TreeMap<>(Map.of("email", "required|email", "message", "required|max:5000")));
    private final FormStore store;
    private final FormChanges changes;
    private final DeletedForms deleted;
    private final Forms forms;
    private final Clock clock;

    FormEditorPage(FormStore store, FormChanges changes, DeletedForms deleted, Forms forms, Clock clock) {
        this.store = store;
        this.changes = changes;
        this.deleted = deleted;
        this.forms = forms;
        this.clock = clock;
    }

    @GetMapping("/new-form")
    Answer blank() {
        FormDraft draft = FormDraft.of(JsonMapper.shared().valueToTree(STARTER), clock.instant());
        return page(editorOf(null, draft, Map.of()), null);
    }

    @GetMapping("/forms/{name}/edit")
    Answer show(@PathVariable String name) {
        changes.requireEditable(name);
        FormStore.Version form = store.version(name).orElseThrow(() -> new NotFound("There is no such form."));
        return page(
                editorOf(name, FormDraft.of(form.shown(), clock.instant()), Map.of())
                        .openedOn(form.tag()),
                name);
    }

    /** For a new form, the version is the name whose deleted forms the page has already offered to restore. */
    @PostMapping("/new-form")
    Answer create(@RequestParam Map<String, String> inputs) {
        FormDraft draft = new FormDraft(inputs).withChosenTwins();
        String name = draft.get("name");
        List<Generation> earlier = store.version(name).isPresent() ? List.of() : deleted.named(name);
        if (!earlier.isEmpty() && !draft.get(Editor.VERSION).equals(name)) {
            String offer = "Nothing is saved yet. A form of this name has been deleted, and you can restore it with its"
                    + " submissions. Or save again to make a new form, which starts empty.";
            Editor editor = editorOf(null, draft, Map.of()).refused(409, offer);
            return page(editor.below(DeletedFormList.of(earlier)).openedOn(name), null);
        }
        return saving(
                null,
                draft,
                () -> store.create(name, draft.applyTo(JsonMapper.shared().createObjectNode(), clock.instant())));
    }

    @PostMapping("/forms/{name}/edit")
    Answer save(@PathVariable String name, @RequestParam Map<String, String> inputs) {
        FormDraft draft = new FormDraft(inputs).withChosenTwins();
        Optional<String> opened = Optional.of(draft.get(Editor.VERSION));
        try {
            return saving(name, draft, () -> {
                changes.requireEditable(name);
                ObjectNode before = store.version(name)
                        .filter(now -> now.tag().equals(opened.get()))
                        .orElseThrow(() -> new Stale("The form has been changed."))
                        .shown();
                return store.save(name, draft.applyTo(before, clock.instant()), opened::equals);
            });
        } catch (Stale overtaken) {
            return stale(name, draft);
        }
    }

    private Answer stale(String name, FormDraft draft) {
        FormStore.Version now = store.version(name)
                .filter(form -> form.isSameFormAs(draft.get(Editor.VERSION)))
                .orElse(null);
        if (now == null) {
            String why = "Nothing was saved, because this form has been deleted meanwhile. Save again to make it anew.";
            Editor editor = editorOf(null, draft.with("name", name), Map.of());
            return page(editor.refused(412, why).postingTo("/new-form"), null);
        }
        FormDraft saved = FormDraft.of(now.shown(), clock.instant());
        Map<String, List<String>> differences = new LinkedHashMap<>();
        draft.inputsThatDifferFrom(saved)
                .forEach(input -> differences.put(input, Editor.savedMeanwhile(saved.describe(input))));
        return page(editorOf(name, draft, differences).stale().openedOn(now.tag()), name);
    }

    private Answer saving(@Nullable String name, FormDraft draft, Supplier<List<String>> save) {
        try {
            String warnings = save.get().stream()
                    .map(warning -> " " + Text.capitalize(warning) + ".")
                    .collect(joining());
            String twins = draft.missingTwins().stream()
                    .map(twin -> " It refuses posts from " + twin + ". To allow them, tick that site in the form.")
                    .collect(joining());
            return Answer.redirect(
                    "/forms/" + requireNonNullElse(name, draft.get("name")),
                    "Saved " + requireNonNullElse(name, draft.get("name")) + "." + warnings + twins);
        } catch (Problem kafkaIsAway) {
            return page(editorOf(name, draft, Map.of()).unavailable().openedOn(draft.get(Editor.VERSION)), name);
        } catch (Refused refused) {
            if (refused.mistakes().isEmpty()) {
                throw refused;
            }
            Map<String, List<String>> mistakes = new LinkedHashMap<>();
            refused.mistakes()
                    .forEach((key, found) -> found.forEach(
                            mistake -> mistakes.computeIfAbsent(draft.inputOf(key), first -> new ArrayList<>())
                                    .add(Text.capitalize(mistake) + (mistake.matches("(?s).*[.?]") ? "" : "."))));
            return page(editorOf(name, draft, mistakes).openedOn(draft.get(Editor.VERSION)), name);
        }
    }

    private Editor editorOf(@Nullable String name, FormDraft draft, Map<String, List<String>> mistakes) {
        return FormInputs.of(name, draft, forms.get().relays().keySet(), mistakes);
    }

    private Answer page(Editor editor, @Nullable String name) {
        return editor.page(
                Section.FORMS, name == null ? "New form" : "Edit " + name, name == null ? "/forms" : "/forms/" + name);
    }
}
