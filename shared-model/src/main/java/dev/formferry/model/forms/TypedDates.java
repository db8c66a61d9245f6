package dev.formferry.model.forms;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.config.FieldRules;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads dates as browsers send them and as PHP reads typed ones. Without a zone, a time is in the form's. */
public final class TypedDates {
    private static final int LONGEST = 60;

    /** As in PHP, slashes mean month first, and dots and dashes day first. */
    public static final List<DateTimeFormatter> USUAL = Stream.of(
                    "uuuu-M-d",
                    "uuuu/M/d",
                    "M/d/uuuu",
                    "d.M.uuuu",
                    "d-M-uuuu",
                    "d MMMM uuuu",
                    "d MMM uuuu",
                    "MMMM d[,] uuuu",
                    "MMM d[,] uuuu",
                    "uuuu-MM",
                    "uuuu年M月d日")
            .map(TypedDates::withOptionalTime)
            .toList();

    /** The letters of PHP's formats, as java.time spells them. */
    private static final Map<Character, String> LETTERS = Stream.of(
                    "d=dd j=d D=EEE l=EEEE m=MM n=M M=MMM F=MMMM Y=uuuu y=uu H=HH G=H h=hh g=h i=mm s=ss v=SSS u=SSSSSS A=a a=a P=xxx p=XXX O=xx e=VV T=z"
                            .split(" ", -1))
            .collect(toMap(pair -> pair.charAt(0), pair -> pair.substring(2)));

    private static final Pattern SHIFT = Pattern.compile(
            "(now|today|tomorrow|yesterday)?\\s*(?:([+-]?\\d{1,4})\\s*(minute|hour|day|week|month|year)s?( ago)?)?");

    private TypedDates() {}

    /** @param format in PHP's letters, such as {@code d/m/Y H:i} */
    public static DateTimeFormatter formatter(String format) {
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        for (int i = 0; i < format.length(); i++) {
            char c = format.charAt(i);
            if (c == '\\' && i + 1 < format.length()) {
                builder.appendLiteral(format.charAt(++i));
            } else if (LETTERS.containsKey(c)) {
                builder.appendPattern(LETTERS.get(c));
            } else if (c < 0x80 && Character.isLetter(c)) {
                throw new IllegalArgumentException("does not know the letter " + c
                        + ". Put a backslash before a letter that is meant as plain text");
            } else {
                builder.appendLiteral(c);
            }
        }
        // A leap year, so that 29/02 is a day. A time alone is compared with other times alone.
        return finish(builder.parseDefaulting(ChronoField.YEAR, 2000).parseDefaulting(ChronoField.MONTH_OF_YEAR, 1));
    }

    public static Optional<Instant> parse(String text, List<DateTimeFormatter> formats, ZoneId zone) {
        return text.length() > LONGEST
                ? Optional.empty()
                : formats.stream()
                        .flatMap(format -> parse(text, format, zone).stream())
                        .findFirst();
    }

    /** {@code today}, {@code +2 days}, {@code 18 years ago}. */
    public static Optional<ZonedDateTime> relative(String words, ZonedDateTime now) {
        Matcher parts = SHIFT.matcher(words.toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            return Optional.empty();
        }
        ZonedDateTime today = now.toLocalDate().atStartOfDay(now.getZone());
        ZonedDateTime start = switch (requireNonNullElse(parts.group(1), "now")) {
            case "today" -> today;
            case "tomorrow" -> today.plusDays(1);
            case "yesterday" -> today.minusDays(1);
            default -> now;
        };
        if (parts.group(2) == null) {
            return Optional.of(start);
        }
        long amount = Long.parseLong(parts.group(2)) * (parts.group(4) == null ? 1 : -1);
        return Optional.of(start.plus(amount, ChronoUnit.valueOf(parts.group(3).toUpperCase(Locale.ROOT) + "S")));
    }

    private static Optional<Instant> parse(String text, DateTimeFormatter format, ZoneId zone) {
        return read(text, format)
                .map(parsed -> ZonedDateTime.of(
                                LocalDate.from(parsed),
                                requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT),
                                requireNonNullElse(parsed.query(TemporalQueries.zone()), zone))
                        .toInstant());
    }

    /** What is read has a date, and may have a time and a zone. */
    static Optional<TemporalAccessor> read(String text, DateTimeFormatter format) {
        try {
            return Optional.of(format.parse(text))
                    .filter(parsed -> LocalDate.from(parsed).getYear() > 0);
        } catch (DateTimeException another) {
            return Optional.empty();
        }
    }

    private static DateTimeFormatter withOptionalTime(String date) {
        return finish(new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(date)
                .optionalStart()
                .appendPattern("['T'][ ]H:mm[:ss]")
                .optionalStart()
                .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
                .optionalEnd()
                .appendPattern("[XXX][XX]")
                .optionalEnd());
    }

    private static DateTimeFormatter finish(DateTimeFormatterBuilder builder) {
        return builder.parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
                .toFormatter(Locale.ENGLISH)
                .withResolverStyle(ResolverStyle.STRICT);
    }

    /** A field's own format comes first: under d/m/Y, 01/02/2030 is in February. */
    public static List<DateTimeFormatter> formatsOf(FieldRules rules) {
        return Stream.concat(ownFormats(rules).map(TypedDates::formatter), USUAL.stream())
                .toList();
    }

    /** In PHP's letters. */
    static Stream<String> ownFormats(FieldRules rules) {
        return rules.find("date_format").stream().flatMap(rule -> rule.parameters().stream());
    }
}
