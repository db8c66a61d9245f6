package dev.formferry.console.pages;

import dev.formferry.model.text.View;
import java.util.List;

/** One labelled input with its mistakes, as {@code control.html} shows it. */
record Control(Kind kind, String name, String label, String hint, List<String> options) {
    enum Kind {
        TEXT,
        LINES,
        TOGGLE,
        CHOICE
    }

    @View("console/control.html")
    record Filled(
            Kind is,
            String name,
            String label,
            String hint,
            String value,
            int rows,
            List<Option> options,
            String mistake) {}

    record Option(String option, boolean chosen) {}

    static Control text(String name, String label, String hint) {
        return new Control(Kind.TEXT, name, label, hint, List.of());
    }

    static Control lines(String name, String label, String hint) {
        return new Control(Kind.LINES, name, label, hint, List.of());
    }

    static Control toggle(String name, String label) {
        return new Control(Kind.TOGGLE, name, label, "", List.of());
    }

    static Control choice(String name, String label, List<String> options) {
        return new Control(Kind.CHOICE, name, label, "", options);
    }

    Filled with(String value, List<String> mistakes) {
        int rows = Math.min(12, Math.max(1, value.split("\n", -1).length + value.length() / 80));
        List<Option> choices = options.stream()
                .map(option -> new Option(option, option.equals(value)))
                .toList();
        return new Filled(kind, name, label, hint, value, rows, choices, String.join(" ", mistakes));
    }
}
