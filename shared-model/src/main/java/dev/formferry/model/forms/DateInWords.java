package dev.formferry.model.forms;

import static java.util.Objects.requireNonNullElse;

import com.ibm.icu.text.DateFormat;
import com.ibm.icu.util.GregorianCalendar;
import com.ibm.icu.util.TimeZone;
import com.ibm.icu.util.ULocale;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.text.Typing;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Date;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes the value of a field with a date rule as the form's language does. It says no more than the visitor gave. */
final class DateInWords {
    /** The rule reads the month first, but this visitor may have meant the day. */
    private static final Pattern EITHER_ORDER = Pattern.compile("(0?\\d|1[0-2])/(0?\\d|1[0-2])/.*");

    private static final Pattern MONTH = Pattern.compile("\\d{4}-\\d\\d");

    private DateInWords() {}

    /** Empty if the value is best shown as it was typed. */
    static Optional<String> of(String value, FieldRules rules, FormSettings form) {
        if (!rules.has("date", "date_format", "date_equals", "after", "after_or_equal", "before", "before_or_equal")) {
            return Optional.empty();
        }
        Stream<String> byItsOwn = TypedDates.ownFormats(rules)
                .flatMap(letters -> TypedDates.read(value, TypedDates.formatter(letters))
                        .map(parsed -> describe(parsed, letters.replaceAll("\\\\.", ""), form))
                        .stream());
        Stream<String> byTheUsual = TypedDates.USUAL.stream()
                .filter(any -> !EITHER_ORDER.matcher(value).matches())
                .flatMap(format -> TypedDates.read(value, format).stream())
                .map(parsed -> describe(parsed, MONTH.matcher(value).matches() ? "Ym" : "Ymd", form));
        return Stream.concat(byItsOwn, byTheUsual).findFirst();
    }

    /** @param letters PHP's, for the parts of the date that were given */
    private static String describe(TemporalAccessor parsed, String letters, FormSettings form) {
        LocalTime time = parsed.query(TemporalQueries.localTime());
        ZoneId named = parsed.query(TemporalQueries.zone());
        String day = ifAny(letters, "Yy", "y") + ifAny(letters, "mnMF", "MMMM") + ifAny(letters, "dj", "d");
        String clock = time == null ? "" : "jm" + (time.getSecond() == 0 ? "" : "s");
        LocalDateTime local = LocalDate.from(parsed).atTime(requireNonNullElse(time, LocalTime.MIDNIGHT));
        // Only a whole date that names its zone is a moment. Any other value means what it says.
        boolean moment = named != null && time != null && day.equals("yMMMMd");
        DateFormat format = DateFormat.getInstanceForSkeleton(
                day + clock + (named == null ? "" : "z"),
                ULocale.forLanguageTag(form.language().tag()));
        ZonedDateTime at = local.atZone(requireNonNullElse(named, ZoneOffset.UTC));
        ZoneId shownIn = (moment ? form.timeZone() : at.getZone()).normalized();
        GregorianCalendar calendar = new GregorianCalendar(TimeZone.getTimeZone(
                shownIn instanceof ZoneOffset offset
                        ? (offset.getTotalSeconds() == 0 ? "UTC" : "GMT" + offset)
                        : shownIn.getId()));
        calendar.setGregorianChange(Date.from(Instant.ofEpochMilli(Long.MIN_VALUE)));
        format.setCalendar(calendar);
        return Typing.visible(format.format(Date.from(at.toInstant())));
    }

    private static String ifAny(String letters, String among, String skeleton) {
        return letters.chars().anyMatch(letter -> among.indexOf(letter) >= 0) ? skeleton : "";
    }
}
