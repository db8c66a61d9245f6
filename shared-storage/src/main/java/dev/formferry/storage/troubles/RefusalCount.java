package dev.formferry.storage.troubles;

import static java.util.stream.Collectors.toMap;

import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How many posts to one form one ingest process refused on one day in UTC. Each process has a record of its own, so that none
 * overwrites another's count.
 *
 * @param form the form's key
 * @param causes each is a clause that follows "because"
 * @param counts in the order of the causes
 * @param unlistedSites for each of a few browsers that came from outside the form's origins, its site. Earlier releases stored none
 */
public record RefusalCount(
        String form,
        LocalDate day,
        List<String> causes,
        List<Long> counts,
        @Nullable List<String> unlistedSites) {
    public static final RecordType<RefusalCount> TYPE = RecordKind.REFUSAL_COUNT.memo(RefusalCount.class, "\n");
    public static final int DAYS_KEPT = 7;

    /** By cause, with the commonest first. */
    public static List<Map.Entry<String, Long>> totals(Stream<RefusalCount> all, String form, Instant now) {
        Map<String, Long> totals = new TreeMap<>();
        all.filter(count -> count.form.equals(form) && !count.isOutdated(now))
                .forEach(count -> IntStream.range(0, Math.min(count.causes.size(), count.counts.size()))
                        .forEach(i -> totals.merge(count.causes.get(i), count.counts.get(i), Long::sum)));
        return totals.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .toList();
    }

    /** By the form's key, the sites outside its origins from which enough browsers have come to be no coincidence. */
    public static Map<String, List<String>> busyUnlistedSites(Stream<RefusalCount> all, Instant now) {
        Map<String, Map<String, Integer>> browsers = new HashMap<>();
        all.filter(count -> !count.isOutdated(now))
                .forEach(count -> Stream.ofNullable(count.unlistedSites)
                        .flatMap(List::stream)
                        .forEach(site -> browsers.computeIfAbsent(count.form, first -> new TreeMap<>())
                                .merge(site, 1, Integer::sum)));
        browsers.values().forEach(bySite -> bySite.values().removeIf(count -> count < RefusedBrowser.ENOUGH));
        browsers.values().removeIf(Map::isEmpty);
        return browsers.entrySet().stream()
                .collect(toMap(
                        Map.Entry::getKey, form -> List.copyOf(form.getValue().keySet())));
    }

    public static LocalDate dayOf(Instant time) {
        return LocalDate.ofInstant(time, ZoneOffset.UTC);
    }

    public boolean isOutdated(Instant now) {
        return Math.abs(ChronoUnit.DAYS.between(day, dayOf(now))) >= DAYS_KEPT;
    }
}
