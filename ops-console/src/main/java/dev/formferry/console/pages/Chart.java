package dev.formferry.console.pages;

import dev.formferry.console.index.Counts;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Submissions over time as stacked bars, for an SVG that is 100 units high and has 10 units of width for each bar. */
@View("console/chart.html")
record Chart(String title, String total, int width, List<Bar> bars, String start, String peak) {
    private static final List<String> STACKED = List.of("sent", "queued", "retrying", "dead", "spam");

    record Bar(int x, float y, float height, String state, String label) {}

    /** @param forms the keys of the forms that count, or null for all */
    static Chart of(
            String title, Counts all, @Nullable Set<String> forms, ZonedDateTime now, ChronoUnit unit, int steps) {
        ZonedDateTime start = now.truncatedTo(unit).minus(steps - 1L, unit);
        DateTimeFormatter label =
                DateTimeFormatter.ofPattern(unit == ChronoUnit.DAYS ? "d MMM" : "HH:mm z", Locale.ENGLISH);
        List<Map<String, Long>> counts = all.overTime(forms, start, unit, steps);
        LongSummaryStatistics totals = counts.stream()
                .mapToLong(step ->
                        step.values().stream().mapToLong(Long::longValue).sum())
                .summaryStatistics();
        List<Bar> bars = new ArrayList<>();
        for (int step = 0; step < steps; step++) {
            double top = 100;
            for (String state : STACKED) {
                long count = counts.get(step).getOrDefault(state, 0L);
                if (count > 0) {
                    // One dead letter among thousands must still show.
                    double height = Math.max(1, 96.0 * count / totals.getMax());
                    top -= height;
                    String text = label.format(start.plus(step, unit)) + ": " + Formats.number(count) + " " + state;
                    bars.add(new Bar(step * 10 + 1, (float) top, (float) height, state, text));
                }
            }
        }
        return new Chart(
                title,
                Text.count(totals.getSum(), "submission"),
                steps * 10,
                bars,
                label.format(start),
                Formats.number(totals.getMax()));
    }
}
