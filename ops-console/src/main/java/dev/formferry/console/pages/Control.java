package dev.formferry.console.pages;

import dev.formferry.model.text.View;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One labelled input with its mistakes, as {@code control.html} shows it.
 *
 * @param options the label of each value that can be chosen
 */
record Control(Kind kind, String name, String label, String hint, Map<String, String> options) {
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

    record Option(String option, String text, boolean chosen) {}

    static Control text(String name, String label, String hint) {
        return new Control(Kind.TEXT, name, label, hint, Map.of());
    }

    static Control lines(String name, String label, String hint) {
        return new Control(Kind.LINES, name, label, hint, Map.of());
    }

    static Control toggle(String name, String label) {
        return new Control(Kind.TOGGLE, name, label, "", Map.of());
    }

    /** @param blank what the empty option is called */
    static Control choice(String name, String label, String hint, List<String> options, String blank) {
        Map<String, String> labels = new LinkedHashMap<>();
        options.forEach(option -> labels.put(option, option.isEmpty() ? blank : option));
        return choice(name, label, hint, labels);
    }

    static Control choice(String name, String label, String hint, Map<String, String> labels) {
        return new Control(Kind.CHOICE, name, label, hint, labels);
    }

    Filled with(String value, List<String> mistakes) {
        int rows = Math.min(12, Math.max(1, value.split("\n", -1).length + value.length() / 80));
        // A value that is not on offer stays chosen, or saving would change it unasked.
        Map<String, String> offered = new LinkedHashMap<>(options);
        if (kind == Kind.CHOICE) {
            offered.putIfAbsent(value, value);
        }
        List<Option> choices = offered.entrySet().stream()
                .map(option -> new Option(
                        option.getKey(), option.getValue(), option.getKey().equals(value)))
                .toList();
        return new Filled(kind, name, label, hint, value, rows, choices, String.join(" ", mistakes));
    }
}
