package dev.formferry.ingest.rules;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * A number that can be compared exactly and in linear time, which {@code BigDecimal} does not promise for
 * {@code 1e999999999} or for a quarter of a million digits. Its value is {@code sign × 0.digits × 10^exponent}.
 */
record Decimal(int sign, String digits, long exponent) implements Comparable<Decimal> {
    private static final Pattern SYNTAX =
            Pattern.compile("([+-]?+)(?=\\.?\\d)(\\d*+)(?:\\.(\\d*+))?+(?:[eE]([+-]?+)(?=\\d)0*+(\\d*+))?+");
    private static final long HUGE = 1_000_000_000_000_000L;

    static Optional<Decimal> parse(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String fraction = requireNonNullElse(parts.group(3), "");
        String significant = StringUtils.trimLeadingCharacter(parts.group(2) + fraction, '0');
        if (significant.isEmpty()) {
            return Optional.of(new Decimal(0, "", 0));
        }
        String power = requireNonNullElse(parts.group(5), "");
        long shift = (power.length() > 15 ? HUGE : Long.parseLong("0" + power)) * ("-".equals(parts.group(4)) ? -1 : 1);
        return Optional.of(new Decimal(
                parts.group(1).equals("-") ? -1 : 1,
                StringUtils.trimTrailingCharacter(significant, '0'),
                significant.length() - fraction.length() + shift));
    }

    /** A rule's parameter. */
    static Decimal parameter(String text) {
        return parse(text).orElseThrow(() -> new IllegalArgumentException("takes a number, not \"" + text + "\""));
    }

    static Predicate<Decimal> range(@Nullable Decimal least, @Nullable Decimal most) {
        if (least != null && most != null && least.compareTo(most) > 0) {
            throw new IllegalArgumentException("takes the smaller number first");
        }
        return amount ->
                (least == null || amount.compareTo(least) >= 0) && (most == null || amount.compareTo(most) <= 0);
    }

    static Decimal of(Number number) {
        return parse(number.toString()).orElseThrow();
    }

    @Override
    public int compareTo(Decimal other) {
        if (sign != other.sign) {
            return Integer.compare(sign, other.sign);
        }
        return sign
                * (exponent != other.exponent
                        ? Long.compare(exponent, other.exponent)
                        : Integer.signum(digits.compareTo(other.digits)));
    }
}
