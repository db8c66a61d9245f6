package dev.formferry.console.pages;

import static java.util.stream.Collectors.toMap;

import dev.formferry.console.forms.FormDraft;
import dev.formferry.console.forms.FormEdit;
import dev.formferry.console.forms.SettingsDiff;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import tools.jackson.databind.node.ObjectNode;

/**
 * What the editor of a form or of a client's defaults holds.
 *
 * @param opened the settings that the page showed, inherited ones included. They tell what the person has touched
 */
record EditorPost(FormDraft draft, ObjectNode opened, String version, Instant now) {
    static EditorPost opening(ObjectNode shown, String version, Instant now) {
        return new EditorPost(FormDraft.of(shown, now), shown, version, now);
    }

    /** @param changeable tells the inputs that the person may change. Any other is ignored */
    static EditorPost of(Map<String, String> inputs, Predicate<String> changeable, Instant now) {
        ObjectNode opened = Editor.openedIn(inputs);
        FormDraft draft = new FormDraft(inputs).withChosenTwins().only(changeable, FormDraft.of(opened, now));
        return new EditorPost(draft, opened, inputs.getOrDefault(Editor.VERSION, ""), now);
    }

    FormEdit edit() {
        return new FormEdit(opened, draft, now);
    }

    boolean wasOpenedOn(ObjectNode shown) {
        return opened.toString().equals(shown.toString());
    }

    EditorPost withVersion(String other) {
        return new EditorPost(draft, opened, other, now);
    }

    /** What this person has changed, on top of what somebody else has saved meanwhile. */
    EditorPost onTopOf(ObjectNode saved, String savedVersion) {
        return new EditorPost(
                FormDraft.of(SettingsDiff.merge(opened, edit().settings(), saved), now), saved, savedVersion, now);
    }

    /** What to say beside each input that both have changed. */
    Map<String, List<String>> conflictsWith(ObjectNode saved) {
        FormDraft theirs = FormDraft.of(saved, now);
        FormDraft first = FormDraft.of(opened, now);
        FormDraft merged = onTopOf(saved, version).draft;
        return theirs.inputs().keySet().stream()
                .filter(input -> !theirs.isSameAs(first, input) && !merged.isSameAs(theirs, input))
                .collect(toMap(input -> input, input -> Editor.savedMeanwhile(theirs.get(input))));
    }

    /** The mistakes that were found in the settings, by input. */
    Map<String, List<String>> placed(Map<String, List<String>> byKey) {
        FormEdit edit = edit();
        Map<String, List<String>> byInput = new LinkedHashMap<>();
        byKey.forEach((key, found) -> byInput.computeIfAbsent(edit.inputOf(key), first -> new ArrayList<>())
                .addAll(found));
        return inSentences(byInput);
    }

    /** The mistakes that show before the settings are read, by input. */
    Map<String, List<String>> mistakes() {
        return inSentences(edit().mistakes());
    }

    private static Map<String, List<String>> inSentences(Map<String, List<String>> mistakes) {
        Map<String, List<String>> sentences = new LinkedHashMap<>(mistakes);
        sentences.replaceAll((input, found) -> found.stream()
                .map(mistake -> Text.capitalize(mistake) + (mistake.matches("(?s).*[.?]") ? "" : "."))
                .toList());
        return sentences;
    }
}
