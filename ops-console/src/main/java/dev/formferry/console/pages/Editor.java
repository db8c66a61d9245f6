package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.springframework.http.ResponseEntity;

/** A page of inputs in sections, each with the mistakes that were found in it. */
final class Editor {

    /** The hidden input that says which version of the thing the page was opened on. */
    static final String VERSION = "version";

    private final Function<String, String> values;

    private final Map<String, List<String>> unplaced;

    private final List<Map<String, Object>> sections = new ArrayList<>();

    private final Map<String, Object> model = new HashMap<>();

    private int status = 200;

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
        model.put("refused", why);
        return this;
    }

    /** Whatever else the template takes: the version, the address to post to, and what stands above the inputs. */
    Editor with(String name, Object value) {
        model.put(name, value);
        return this;
    }

    Editor section(String heading, String about, List<List<Control>> rows) {
        sections.add(Map.of(
                "heading",
                heading,
                "about",
                about,
                "rows",
                rows.stream()
                        .filter(row -> !row.isEmpty())
                        .map(row -> Map.of(
                                "controls", row.stream().map(this::filled).toList()))
                        .toList()));
        return this;
    }

    private Template.Markup filled(Control control) {
        return control.with(
                values.apply(control.name()), requireNonNullElse(unplaced.remove(control.name()), List.of()));
    }

    ResponseEntity<String> page(Layout layout, HttpServletRequest request, String section, String title, String back) {
        List<String> elsewhere = unplaced.entrySet().stream()
                .map(at -> at.getKey() + ": " + String.join(" ", at.getValue()))
                .toList();
        model.putAll(Map.of("sections", sections, "elsewhere", elsewhere, "back", back));
        return Layout.html(status, layout.render(request, "editor", section, title, model));
    }
}
