package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.index.Filter;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** A page of inputs in sections, each with the mistakes that were found in it. */
final class Editor {

    /** The hidden input that says which version of the thing the page was opened on. */
    static final String VERSION = "version";

    /** The hidden input that says what the page showed, as JSON. */
    private static final String OPENED = "opened";

    private final Function<String, String> values;

    private final Map<String, List<String>> unplaced;

    private final List<Part> sections = new ArrayList<>();
    private int status = 200;
    private String refused = "";
    private String version = "";
    private String opened = "";
    private String action = "";
    private String preview = "";
    private Predicate<String> shown = input -> true;
    private boolean discreet;
    private @Nullable DeletedFormList above;

    @View(value = "console/editor.html", frame = Layout.Frame.class)
    private record Inputs(
            String refused,
            List<String> elsewhere,
            @Nullable DeletedFormList above,
            String action,
            String version,
            String opened,
            List<Part> sections,
            String preview,
            String back) {}

    private record Part(String heading, String about, boolean folded, List<Row> rows) {
        /** A mistake must not be out of sight. */
        Part unfoldedIfMistaken() {
            boolean fine = rows.stream()
                    .flatMap(row -> row.controls.stream())
                    .allMatch(control -> control.mistake().isEmpty());
            return new Part(heading, about, folded && fine, rows);
        }
    }

    private record Row(boolean apart, List<Control.Filled> controls) {}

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
                        + " The page now shows that change together with what you typed. Check it, and save again.");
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

    Editor openedOn(String version, JsonNode shownThen) {
        this.version = version;
        this.opened = shownThen.toString();
        return this;
    }

    /** What {@link #openedOn} was given for the page that has sent these inputs. */
    static ObjectNode openedIn(Map<String, String> inputs) {
        try {
            return (ObjectNode) JsonMapper.shared().readTree(inputs.getOrDefault(OPENED, "{}"));
        } catch (JacksonException | ClassCastException forged) {
            throw new Filter.BadRequest("The page was not sent whole. Open it again.");
        }
    }

    /** Leaves out the other inputs that are added from now on. */
    Editor only(Predicate<String> inputs) {
        shown = inputs;
        return this;
    }

    /** Says nothing about a mistake in a setting that has no input here. */
    Editor discreet() {
        discreet = true;
        return this;
    }

    Editor previewingAt(String path) {
        preview = path;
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
        sections.add(new Part(heading, about, false, new ArrayList<>()));
        return this;
    }

    /** A section of settings that few need. It is not folded on a page that leaves most settings out. */
    Editor folded(String heading, String about) {
        sections.add(new Part(heading, about, !discreet, new ArrayList<>()));
        return this;
    }

    /** Adds inputs that stand side by side to the last section. */
    Editor row(Control... controls) {
        return add(false, controls);
    }

    /** Adds inputs that belong together, and that a line sets apart from the others. */
    Editor group(Control... controls) {
        return add(true, controls);
    }

    private Editor add(boolean apart, Control... controls) {
        List<Control.Filled> filled = Stream.of(controls)
                .filter(control -> shown.test(control.name()))
                .map(this::filled)
                .toList();
        if (!filled.isEmpty()) {
            sections.get(sections.size() - 1).rows.add(new Row(apart, filled));
        }
        return this;
    }

    private Control.Filled filled(Control control) {
        return control.with(
                values.apply(control.name()), requireNonNullElse(unplaced.remove(control.name()), List.of()));
    }

    Answer page(Section section, String title, String back) {
        List<String> elsewhere = unplaced.entrySet().stream()
                .map(at -> discreet
                        ? "A setting that only the administrator can change has a mistake."
                        : at.getKey() + ": " + String.join(" ", at.getValue()))
                .distinct()
                .toList();
        List<Part> parts = sections.stream()
                .filter(part -> !part.rows.isEmpty())
                .map(Part::unfoldedIfMistaken)
                .toList();
        return new Answer.Screen(
                status,
                section,
                title,
                new Inputs(refused, elsewhere, above, action, version, opened, parts, preview, back));
    }
}
