package dev.formferry.ingest.watch;

import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.storage.troubles.RefusedBrowser;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Counts each form's refusals by cause, for the console. The higher a count is, the more seldom it is written. */
@Component
final class RefusalCounts implements Reporter, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(RefusalCounts.class);
    private static final Duration PAUSE_PER_REFUSAL = Duration.ofMillis(100);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    /** For each form and day, since a request can name any site. */
    private static final int MOST_STRANGERS = 6 * RefusedBrowser.ENOUGH;

    private final String process = UUID.randomUUID().toString();
    private final KafkaWatch kafka;
    private final Tables tables;
    private final RecordWriter writer;
    private final TimeSource time;
    private final Map<Key, Tally> tallies = new ConcurrentHashMap<>();

    private record Key(String form, LocalDate day) {}

    private record Stranger(String site, String browser) {}

    private final class Tally {
        final Set<Stranger> strangers = new CopyOnWriteArraySet<>();
        final Map<String, Long> byCause = new ConcurrentHashMap<>();
        final Stopwatch sinceWritten = time.overdueStopwatch();
        Map<String, Long> written = Map.of();

        synchronized void note(Stranger stranger) {
            long alike = strangers.stream()
                    .filter(other -> other.site.equals(stranger.site))
                    .count();
            if (alike < RefusedBrowser.ENOUGH && strangers.size() < MOST_STRANGERS) {
                strangers.add(stranger);
            }
        }

        boolean isDue() {
            Duration pause = PAUSE_PER_REFUSAL.multipliedBy(
                    written.values().stream().mapToLong(Long::longValue).sum());
            return sinceWritten.hasRun(Collections.min(List.of(pause, LONGEST_PAUSE)));
        }
    }

    RefusalCounts(KafkaWatch kafka, Tables tables, RecordWriter writer, TimeSource time) {
        this.kafka = kafka;
        this.tables = tables;
        this.writer = writer;
        this.time = time;
    }

    /** @param cause must come from a small fixed set and never from the request, so that the counts stay bounded */
    void count(String form, String cause) {
        todayAt(form).byCause.merge(Text.oneLine(cause), 1L, Long::sum);
    }

    /** It is written with the next count. */
    void noteUnlistedSite(String form, Browser browser) {
        browser.site().ifPresent(site -> todayAt(form).note(new Stranger(site, browser.id())));
    }

    private Tally todayAt(String form) {
        return tallies.computeIfAbsent(new Key(form, RefusalCount.dayOf(time.instant())), first -> new Tally());
    }

    @Override
    public synchronized void report() {
        Instant now = time.instant();
        writeChanged(Tally::isDue);
        tallies.keySet()
                .removeIf(key -> key.day.plusDays(RefusalCount.DAYS_KEPT).isBefore(RefusalCount.dayOf(now)));
        tables.of(RefusalCount.TYPE).all().forEach((key, count) -> {
            if (count.isOutdated(now)) {
                writer.write(RefusalCount.TYPE.remove(key));
            }
        });
    }

    private void writeChanged(Predicate<Tally> isDue) {
        tallies.forEach((key, tally) -> {
            Map<String, Long> counts = new TreeMap<>(tally.byCause);
            if (!counts.equals(tally.written) && isDue.test(tally)) {
                writer.write(RefusalCount.TYPE.put(
                        key.form + "/" + key.day + "/" + process,
                        new RefusalCount(
                                key.form,
                                key.day,
                                List.copyOf(counts.keySet()),
                                List.copyOf(counts.values()),
                                tally.strangers.stream().map(Stranger::site).toList())));
                tally.written = counts;
                tally.sinceWritten.restart();
            }
        });
    }

    @Override
    public synchronized void close() {
        try {
            writeChanged(any -> kafka.isUp());
        } catch (Problem kafkaIsAway) {
            log.debug("The last refusals are not counted.", kafkaIsAway);
        }
    }
}
