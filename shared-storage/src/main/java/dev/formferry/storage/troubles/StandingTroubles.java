package dev.formferry.storage.troubles;

import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.model.text.Text;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The troubles that stand in Kafka until some process sees their cause end, whatever becomes of the process that raised them.
 * Only changes are written, so a caller may say the same thing every second. Each method throws a {@link Problem} if Kafka fails.
 */
public final class StandingTroubles {
    private static final Logger log = LoggerFactory.getLogger(StandingTroubles.class);
    private static final int LONGEST_TEXT = 2000;

    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;

    public StandingTroubles(Tables tables, RecordWriter writer, Clock clock) {
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    /** @param subject tells several troubles of one kind apart */
    public void raise(Trouble.Kind kind, String subject, String text) {
        String line = Text.shorten(Text.oneLine(text), LONGEST_TEXT);
        Optional<WorkerReport> standing = reports().get(key(kind, subject));
        if (standing.filter(report -> line.equals(report.trouble())).isEmpty()) {
            Instant since = standing.map(WorkerReport::since).orElse(clock.instant());
            write(TROUBLE_REPORT.put(
                    key(kind, subject), new WorkerReport(ReportKeys.standingReporter(kind), since, line)));
            log.warn("{}", line);
        }
    }

    public void end(Trouble.Kind kind, String subject) {
        if (textOf(kind, subject).isPresent()) {
            write(TROUBLE_REPORT.remove(key(kind, subject)));
            log.info("The trouble {}{} has ended.", kind.label(), subject.isEmpty() ? "" : " (" + subject + ")");
        }
    }

    /** Raises the trouble with this text, or ends the trouble if the text is absent. */
    public void set(Trouble.Kind kind, String subject, Optional<String> text) {
        text.ifPresentOrElse(cause -> raise(kind, subject, cause), () -> end(kind, subject));
    }

    /** Ends the troubles of this kind whose subject is no longer watched, such as a form that has been deleted. */
    public void endUnless(Trouble.Kind kind, Predicate<String> isWatched) {
        String start = key(kind, "");
        reports().all().keySet().stream()
                .filter(key -> key.startsWith(start))
                .map(key -> key.substring(start.length()))
                .filter(isWatched.negate())
                .forEach(subject -> end(kind, subject));
    }

    public Optional<String> textOf(Trouble.Kind kind, String subject) {
        return reports().get(key(kind, subject)).map(WorkerReport::trouble);
    }

    private static String key(Trouble.Kind kind, String subject) {
        return ReportKeys.key(ReportKeys.standingReporter(kind), kind, subject);
    }

    private Table<WorkerReport> reports() {
        Table<WorkerReport> reports = tables.of(TROUBLE_REPORT);
        return reports.hasBeenRead() ? reports : reports.current();
    }

    /** Has an alert sent about a trouble, however short it was. */
    public void tellLater(PastTrouble trouble) {
        writer.write(trouble.put());
    }

    /** The next call compares with the table, so the table must have this record by then. */
    private void write(Write write) {
        reports().awaitOffset(writer.write(write), Duration.ofSeconds(5));
    }
}
