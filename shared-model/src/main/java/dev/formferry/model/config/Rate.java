package dev.formferry.model.config;

import dev.formferry.model.text.Durations;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** So many per period, such as {@code 10/min} or {@code 100/15m}, or {@code none}. */
public record Rate(int count, Duration period) {
    public static final Rate NONE = new Rate(0, Duration.ZERO);
    private static final Pattern SYNTAX = Pattern.compile("([1-9]\\d{0,6})\\s*/\\s*(\\d*)\\s*(\\w+)");

    public static Rate parse(String text) {
        if (text.equalsIgnoreCase("none")) {
            return NONE;
        }
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("\"" + text + "\" is not a rate such as 10/min, 500/hour or none");
        }
        return new Rate(
                Integer.parseInt(parts.group(1)),
                Durations.parse((parts.group(2).isEmpty() ? "1" : parts.group(2)) + parts.group(3)));
    }

    public boolean limits() {
        return count > 0;
    }
}
