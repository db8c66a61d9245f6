package dev.formferry.model.config;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A size such as {@code 15MiB}. {@code MB} and {@code KB} mean the same binary units. */
public record ByteSize(long bytes) {
    private static final Pattern SYNTAX = Pattern.compile("(\\d{1,6})\\s*([kmg])i?b?", Pattern.CASE_INSENSITIVE);
    private static final List<String> UNITS = List.of("bytes", "KiB", "MiB", "GiB");

    public static ByteSize parse(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("\"" + text + "\" is not a size such as 500KiB or 25MiB");
        }
        int power = "kmg".indexOf(parts.group(2).toLowerCase(Locale.ROOT)) + 1;
        return new ByteSize(Long.parseLong(parts.group(1)) << (10 * power));
    }

    @Override
    public String toString() {
        int power = Math.min(3, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return String.format(Locale.ROOT, "%.1f", bytes / Math.pow(1024, power)).replace(".0", "") + " "
                + UNITS.get(power);
    }
}
