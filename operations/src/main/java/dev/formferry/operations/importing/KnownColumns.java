package dev.formferry.operations.importing;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.Typing;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a flat row's fields from the columns that Netlify, Formspree and others add to them. */
final class KnownColumns {

    /** In the order of preference, since a form may itself ask for a "date". */
    private static final List<String> DATE_NAMES = List.of("""
            _date createdat receivedat submittedat submissiondate datesubmitted datecreated submittedon
            received created submitted timestamp datetime date datum fecha time""".split("\\s+"));

    private static final Pattern ZONE_IN_HEADER = Pattern.compile("(.*?)\\s*\\((.+)\\)");

    private static final Set<String> OF_FORMSPREE = Set.of("_id", "_status");

    private static final Set<String> OF_NETLIFY = Set.of("ip", "user_agent", "referrer");

    private final @Nullable String chosen;

    /** @param chosen the column that holds the date, if the operator has named it */
    KnownColumns(@Nullable String chosen) {
        this.chosen = chosen;
    }

    /** The number of the column that holds the date, or -1. */
    int dateAmong(List<String> names) {
        List<String> gists = names.stream().map(KnownColumns::gist).toList();
        return (chosen == null ? DATE_NAMES : List.of(gist(chosen)))
                .stream()
                        .mapToInt(gists::indexOf)
                        .filter(at -> at >= 0)
                        .findFirst()
                        .orElse(-1);
    }

    String missingDate() {
        return chosen == null
                ? "a date such as created_at. Name the column that has it with --date-column"
                : "the column " + chosen;
    }

    /** @param date the number of the cell that holds the date */
    static Row sort(String place, List<Field> cells, int date) {
        Map<Row.Fact, String> facts = new EnumMap<>(Row.Fact.class);
        String header = cells.get(date).name();
        facts.put(Row.Fact.DATE, cells.get(date).text());
        zoneOf(header).ifPresent(zone -> facts.put(Row.Fact.ZONE, zone));
        boolean ofNetlify = cells.stream().map(Field::name).collect(toSet()).containsAll(Set.of("ip", "user_agent"));
        List<Field> fields = new ArrayList<>();
        for (int i = 0; i < cells.size(); i++) {
            Field cell = cells.get(i);
            if (ofNetlify && OF_NETLIFY.contains(cell.name())) {
                Optional.ofNullable(Map.of("ip", Row.Fact.IP, "referrer", Row.Fact.PAGE)
                                .get(cell.name()))
                        .ifPresent(fact -> facts.put(fact, cell.text()));
            } else if (i != date && !OF_FORMSPREE.contains(cell.name().split("[.\\[]", 2)[0])) {
                fields.add(cell);
            }
        }
        return new Row(place, fields, facts, List.of(), null);
    }

    /** Formspree and Netlify write UTC, and that stays so when a spreadsheet has dropped the Z. */
    static Optional<String> zoneOf(String header) {
        Matcher named = ZONE_IN_HEADER.matcher(header);
        if (named.matches() && ZoneId.getAvailableZoneIds().contains(named.group(2))) {
            return Optional.of(named.group(2));
        }
        return Set.of("_date", "createdat").contains(gist(header)) ? Optional.of("UTC") : Optional.empty();
    }

    private static String gist(String name) {
        Matcher withZone = ZONE_IN_HEADER.matcher(name);
        return Text.lowerCase(Typing.plain(withZone.matches() ? withZone.group(1) : name)
                        .strip())
                .replaceAll("(?<=.)[\\s_-]", "");
    }
}
