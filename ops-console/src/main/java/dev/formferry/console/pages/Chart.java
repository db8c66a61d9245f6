package dev.formferry.console.pages;

import dev.formferry.console.index.Counts;
import dev.formferry.model.text.Text;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import org.springframework.ui.ModelMap;

/** Submissions over time as stacked bars, for an SVG that is 100 units high and has 10 units of width for each bar. */
final class Chart {
    private static final List<String> STACKED = List.of("sent", "queued", "retrying", "dead", "spam");

    private Chart() {}

    static Map<String, Object> of(String title, Counts all, ZonedDateTime now, ChronoUnit unit, int steps) {
        ZonedDateTime start = now.truncatedTo(unit).minus(steps - 1L, unit);
        DateTimeFormatter label =
                DateTimeFormatter.ofPattern(unit == ChronoUnit.DAYS ? "d MMM" : "HH:mm z", Locale.ENGLISH);
        List<Map<String, Long>> counts = all.overTime(start, unit, steps);
        LongSummaryStatistics totals = counts.stream()
                .mapToLong(step ->
                        step.values().stream().mapToLong(Long::longValue).sum())
                .summaryStatistics();
        List<Map<String, Object>> bars = new ArrayList<>();
        for (int step = 0; step < steps; step++) {
            double top = 100;
            for (String state : STACKED) {
                long count = counts.get(step).getOrDefault(state, 0L);
                if (count > 0) {
                    // One dead letter among thousands must still show.
                    double height = Math.max(1, 96.0 * count / totals.getMax());
                    top -= height;
                    bars.add(new ModelMap()
                            .addAttribute("x", step * 10 + 1)
                            .addAttribute("y", (float) top)
                            .addAttribute("height", (float) height)
                            .addAttribute("state", state)
                            .addAttribute(
                                    "label",
                                    label.format(start.plus(step, unit)) + ": " + Formats.number(count) + " " + state));
                }
            }
        }
        return new ModelMap()
                .addAttribute("title", title)
                .addAttribute("total", Text.count(totals.getSum(), "submission"))
                .addAttribute("width", steps * 10)
                .addAttribute("bars", bars)
                .addAttribute("start", label.format(start))
                .addAttribute("peak", Formats.number(totals.getMax()));
    }
}
