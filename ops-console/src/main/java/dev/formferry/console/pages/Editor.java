package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A page of inputs in sections, each with the mistakes that were found in it. */
final class Editor {

    /** The hidden input that says which version of the thing the page was opened on. */
    static final String VERSION = "version";

    private final Function<String, String> values;

    private final Map<String, List<String>> unplaced;

    private final List<Part> sections = new ArrayList<>();
    private int status = 200;
    private String refused = "";
    private String version = "";
    private String action = "";
    private @Nullable DeletedFormList above;

    @View(value = "console/editor.html", frame = Layout.Frame.class)
    private record Inputs(
            String refused,
            List<String> elsewhere,
            @Nullable DeletedFormList above,
            String action,
            String version,
            List<Part> sections,
            String back) {}

    private record Part(String heading, String about, List<Row> rows) {}

    private record Row(List<Control.Filled> controls) {}

    /** @param mistakes by the name of their input */
    Editor(Function<String, String> values, Map<String, List<String>> mistakes) {
        this.values = values;
        this.unplaced = new LinkedHashMap<>(mistakes);
        if (!mistakes.isEmpty()) {
            refused(422, "Nothing was saved. Correct the marked inputs.");
        }
    }

    /** What to say beside an input that differs from what has been saved meanwhile. */
    static List<String> savedMeanwhile(String value) {
        return List.of(
                value.isEmpty()
                        ? "The saved value is now empty."
                        : "The saved value is now: " + Text.shorten(value, 300));
    }

    Editor stale() {
        return refused(
                412,
                "Nothing was saved, because another change was saved after you had opened the page."
                        + " What you typed is still here. The marked inputs show the saved values."
                        + " To replace those values with yours, save again.");
    }

    Editor unavailable() {
        return refused(
                503, "Nothing could be saved just now. What you typed is still here, so save again in a moment.");
    }

    Editor refused(int code, String why) {
        status = code;
        refused = why;
        return this;
    }

    Editor openedOn(String version) {
        this.version = version;
        return this;
    }

    Editor postingTo(String action) {
        this.action = action;
        return this;
    }

    Editor below(DeletedFormList deleted) {
        above = deleted;
        return this;
    }

    Editor section(String heading, String about) {
        sections.add(new Part(heading, about, new ArrayList<>()));
        return this;
    }

    /** Adds inputs that stand side by side to the last section. */
    Editor row(Control... controls) {
        if (controls.length > 0) {
            sections.get(sections.size() - 1)
                    .rows
                    .add(new Row(Stream.of(controls).map(this::filled).toList()));
        }
        return this;
    }

    private Control.Filled filled(Control control) {
        return control.with(
                values.apply(control.name()), requireNonNullElse(unplaced.remove(control.name()), List.of()));
    }

    Answer page(Section section, String title, String back) {
        List<String> elsewhere = unplaced.entrySet().stream()
                .map(at -> at.getKey() + ": " + String.join(" ", at.getValue()))
                .toList();
        return new Answer.Screen(
                status, section, title, new Inputs(refused, elsewhere, above, action, version, sections, back));
    }
}
