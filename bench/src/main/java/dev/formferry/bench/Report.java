package dev.formferry.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The figures of one run. */
final class Report {
    static final String LARAVEL = "Laravel, delivered";
    static final String POSTFIX = "Postfix, delivered";

    private final Map<String, Double> medians = new HashMap<>();
    private final List<String> rows = new ArrayList<>();

    static double median(List<Double> values) {
        return percentile(values, 50);
    }

    static double percentile(List<Double> values, int percent) {
        return values.stream().sorted().toList().get(values.size() * percent / 100);
    }

    /** @param comparedTo earlier figures to give the ratio to, if they were measured */
    void add(String name, List<Double> rounds, String unit, String... comparedTo) {
        double median = median(rounds);
        medians.put(name, median);
        String range =
                rounds.size() == 1 ? "" : format(Collections.min(rounds)) + " to " + format(Collections.max(rounds));
        String ratios = Stream.of(comparedTo)
                .filter(medians::containsKey)
                .map(other -> String.format(
                        Locale.ROOT, "%.1f× %s", median / requireNonNull(medians.get(other)), other.split(",", 2)[0]))
                .collect(joining(", "));
        rows.add("| " + name + " | " + format(median) + unit + " | " + range + " | " + ratios + " |");
        System.err.println(rows.get(rows.size() - 1));
    }

    void add(String name, double value, String unit) {
        add(name, List.of(value), unit);
    }

    void print() {
        System.out.println("| Figure | Median | Range | Ratio |\n| --- | ---: | ---: | --- |");
        rows.forEach(System.out::println);
        System.out.printf(
                "%nJava %s, %d cores%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    }

    private static String format(double value) {
        return String.format(Locale.ROOT, value < 100 ? "%.1f" : "%,.0f", value);
    }
}
