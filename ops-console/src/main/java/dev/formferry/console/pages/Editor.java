package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Template;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.springframework.http.ResponseEntity;

/** A page of inputs in sections, each with the mistakes that were found in it. */
final class Editor {
    private final Function<String, String> values;
    private final Map<String, List<String>> unplaced;
    private final boolean refused;
    private final List<Map<String, Object>> sections = new ArrayList<>();

    /** @param mistakes by the name of their input */
    Editor(Function<String, String> values, Map<String, List<String>> mistakes) {
        this.values = values;
        this.unplaced = new LinkedHashMap<>(mistakes);
        this.refused = !mistakes.isEmpty();
    }

    Editor section(String heading, String about, List<List<Control>> rows) {
        sections.add(Map.of(
                "heading",
                heading,
                "about",
                about,
                "rows",
                rows.stream()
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
        return Layout.html(
                refused ? 422 : 200,
                layout.render(
                        request,
                        "editor",
                        section,
                        title,
                        Map.of("sections", sections, "refused", refused, "elsewhere", elsewhere, "back", back)));
    }
}
