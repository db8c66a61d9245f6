package dev.formferry.ingest.rules;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.forms.TypedDates;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;

/** What a date must look like, and when it must be. */
final class DateRules {
    private static final ZonedDateTime EXAMPLE = ZonedDateTime.of(2030, 12, 31, 18, 30, 0, 0, ZoneId.of("UTC"));

    static final Rule DATE =
            Rule.of(subject -> dateOf(subject.value(), subject.rules(), subject).isPresent(), "date");

    private DateRules() {}

    static Rule format(List<String> written) {
        List<DateTimeFormatter> formats =
                written.stream().map(TypedDates::formatter).toList();
        return Rule.of(
                subject -> subject.textIs(
                        text -> TypedDates.parse(text, formats, ZoneOffset.UTC).isPresent()),
                "date_format",
                Map.of("format", written.get(0), "example", formats.get(0).format(EXAMPLE)));
    }

    /** @param reference a date, words such as {@code today}, or another field */
    static Rule compared(String reference, FieldRules beside, IntPredicate order, String message) {
        List<DateTimeFormatter> formats = TypedDates.formatsOf(beside);
        if (TypedDates.parse(reference, formats, ZoneOffset.UTC).isEmpty()
                && TypedDates.relative(reference, EXAMPLE).isEmpty()
                && reference.matches("(?i)[\\d+-].*|(next|last|this) .*|.* ago")) {
            throw new IllegalArgumentException(
                    "takes a date such as 2030-12-31, today, tomorrow, yesterday, now, +2 days or a field's name");
        }
        return subject -> {
            ZoneId zone = subject.form().timeZone();
            Optional<ZonedDateTime> relative =
                    TypedDates.relative(reference, subject.now().atZone(zone));
            FieldRules others = subject.form().content().rules(reference);
            Optional<Instant> limit = TypedDates.parse(reference, formats, zone)
                    .or(() -> relative.map(ZonedDateTime::toInstant))
                    .or(() -> dateOf(subject.other(reference), others.has("date_format") ? others : beside, subject));
            // Where the other field has no date there is nothing to compare with; its own rules say if it needs one.
            boolean holds = dateOf(subject.value(), beside, subject)
                    .filter(date -> limit.isEmpty() || order.test(date.compareTo(limit.get())))
                    .isPresent();
            return Rule.unless(
                    holds, message, holds ? Map.of() : Map.of("date", describe(reference, formats, subject)));
        };
    }

    private static String describe(String reference, List<DateTimeFormatter> formats, Subject subject) {
        Language language = subject.form().language();
        ZoneId zone = subject.form().timeZone();
        String words = Text.lowerCase(reference).strip();
        // A reference in the field's own format may be a time or a month alone, so it stays as written.
        if (TypedDates.parse(reference, formats.subList(0, formats.size() - TypedDates.USUAL.size()), zone)
                .isPresent()) {
            return reference;
        }
        Optional<String> fixed = TypedDates.parse(reference, TypedDates.USUAL, zone)
                .map(time -> LocalDateTime.ofInstant(time, zone))
                .map(time -> time.toLocalTime().equals(LocalTime.MIDNIGHT)
                        ? language.describe(time.toLocalDate())
                        : language.describe(time));
        return fixed.or(() -> Optional.ofNullable(language.group("date").get(words)))
                .or(() -> TypedDates.relative(reference, subject.now().atZone(zone))
                        .map(time -> words.matches(".*(minute|hour).*")
                                ? language.describe(time.toLocalDateTime())
                                : language.describe(time.toLocalDate())))
                .orElseGet(() -> subject.label(reference));
    }

    private static Optional<Instant> dateOf(Value value, FieldRules rules, Subject subject) {
        ZoneId zone = subject.form().timeZone();
        return value.asText().flatMap(text -> TypedDates.parse(text, TypedDates.formatsOf(rules), zone));
    }
}
