package dev.formferry.console.pages;

import dev.formferry.model.text.Template;
import java.util.List;
import java.util.Map;
import org.springframework.ui.ModelMap;

/** One labelled input with its mistakes, as {@code control.html} shows it. */
record Control(String kind, String name, String label, String hint, List<String> options) {
    static Control text(String name, String label, String hint) {
        return new Control("text", name, label, hint, List.of());
    }

    static Control lines(String name, String label, String hint) {
        return new Control("lines", name, label, hint, List.of());
    }

    static Control toggle(String name, String label) {
        return new Control("toggle", name, label, "", List.of());
    }

    static Control choice(String name, String label, String... options) {
        return new Control("choice", name, label, "", List.of(options));
    }

    Template.Markup with(String value, List<String> mistakes) {
        return Layout.part(
                "control",
                new ModelMap()
                        .addAttribute("is", Map.of(kind, true))
                        .addAttribute("name", name)
                        .addAttribute("label", label)
                        .addAttribute("hint", hint)
                        .addAttribute("value", value)
                        .addAttribute(
                                "rows", Math.min(12, Math.max(1, value.split("\n", -1).length + value.length() / 80)))
                        .addAttribute(
                                "options",
                                options.stream()
                                        .map(option -> Map.of("option", option, "chosen", option.equals(value)))
                                        .toList())
                        .addAttribute("mistake", String.join(" ", mistakes)));
    }
}
