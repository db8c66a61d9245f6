package dev.formferry.console.index;

import static dev.formferry.storage.records.RecordTypes.DELIVERY_REPORT;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;

import dev.formferry.model.Problem;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import java.nio.file.Files;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Questions to the index. Each has a connection of its own, so none waits for another or for the writer. */
@Component
public record Submissions(IndexFile file) {
    /** The day on which the index last had everything. Until there is one, it may show what was erased later. */
    static final String COMPLETE_ON = "complete-on";

    private static final int EXPORT_PAGE = 200;

    /** Newest first. */
    public List<Indexed> page(Filter filter, long before, int limit) {
        return ask(sql -> Selection.of(sql, filter)
                .map(rows -> rows.page(sql, before, limit))
                .orElse(List.of()));
    }

    /** Newest first, a page at a time, so that neither memory nor a transaction grows with the count. */
    public void forEach(Filter filter, Consumer<Indexed> visitor) {
        ask(sql -> {
            Selection.of(sql, filter).ifPresent(rows -> forEach(sql, rows.searchedOnce(sql), visitor));
            return true;
        });
    }

    private static void forEach(Sql sql, Selection rows, Consumer<Indexed> visitor) {
        for (List<Indexed> page = rows.page(sql, Long.MAX_VALUE, EXPORT_PAGE);
                !page.isEmpty();
                page = rows.page(sql, page.get(page.size() - 1).seq(), EXPORT_PAGE)) {
            sql.commit();
            page.forEach(visitor);
        }
    }

    /** The id of the submission that a list shows just above or below this one. */
    public Optional<String> neighbour(Filter filter, Indexed row, boolean newer) {
        return ask(sql -> Selection.of(sql, filter).flatMap(rows -> rows.neighbour(sql, row.seq(), newer)));
    }

    /** Stops counting at {@code most}, since there may be millions. */
    public int count(Filter filter, int most) {
        return ask(sql ->
                Selection.of(sql, filter).map(rows -> rows.count(sql, most)).orElse(0));
    }

    public Optional<Indexed> find(String id) {
        return findAll(List.of(id)).stream().findFirst();
    }

    /** Returns the submissions with these ids, leaving out any that the index lacks. */
    public List<Indexed> findAll(Collection<String> ids) {
        return ask(sql -> ids.stream()
                .flatMap(
                        id -> sql
                                .query(
                                        "select " + Indexed.COLUMNS + " from submissions s where id = ?",
                                        Indexed::read,
                                        id)
                                .stream())
                .toList());
    }

    /**
     * All that is kept of a submission.
     *
     * @param partitions where its records are. A keyed post that was repeated after partitions were added is in two
     */
    public record Traces(
            Indexed row,
            List<Integer> partitions,
            List<Outcome> deliveries,
            List<DeliveryReport> reports,
            boolean marked) {}

    public List<Traces> traces(List<Indexed> rows) {
        return ask(sql -> rows.stream()
                .map(row -> new Traces(
                        row,
                        sql.query(
                                "select ? union select part from copies where id = ?",
                                found -> found.getInt(1),
                                row.partition(),
                                row.id()),
                        deliveries(sql, row),
                        reports(sql, row.id()),
                        Marks.isSpam(sql, row.id()).isPresent()))
                .toList());
    }

    /** Each of its deliveries, tried or not. */
    public List<Outcome> deliveries(Indexed row) {
        return ask(sql -> deliveries(sql, row));
    }

    private static List<Outcome> deliveries(Sql sql, Indexed row) {
        Map<Destination, Outcome> deliveries = new LinkedHashMap<>();
        if (row.submission().spam() == null) {
            row.submission().deliveries().forEach(untried -> deliveries.put(untried.destination(), untried));
        }
        Set<String> dead = sql.texts("select key from dead where id = ?", row.id());
        Sql.RowReader<Outcome> body = found -> OUTCOME.read(found.getBytes(1)).orElseThrow();
        for (Outcome outcome : sql.query("select body from outcomes where id = ?", body, row.id())) {
            boolean replayed = outcome.state() == State.DEAD && !dead.contains(outcome.deadKey());
            deliveries.replace(outcome.destination(), replayed ? outcome.replayed(outcome.at()) : outcome);
        }
        return List.copyOf(deliveries.values());
    }

    /** What has come back about its mails, oldest first. */
    public List<DeliveryReport> reports(String id) {
        return ask(sql -> reports(sql, id));
    }

    private static List<DeliveryReport> reports(Sql sql, String id) {
        return sql.query("select body from reports where id = ? order by at", Submissions::report, id);
    }

    /** The reports on erased submissions, and the reports from before this time that match no known submission. */
    public List<DeliveryReport> strayReports(Instant before) {
        return ask(sql -> sql.query(
                "select body from strays cross join reports r using (id) where at < ? or exists (select 1 from outcomes where id = r.id and state = 'ERASED') limit 500",
                Submissions::report,
                before.toEpochMilli()));
    }

    private static DeliveryReport report(ResultSet row) throws SQLException {
        return DELIVERY_REPORT.read(row.getBytes(1)).orElseThrow();
    }

    /** The submissions that have been edited. The search finds them only by their current values. */
    public List<Indexed> corrected() {
        return ask(sql -> sql.query(
                "select " + Indexed.COLUMNS + " from corrections cross join submissions s using (id)", Indexed::read));
    }

    /** Ids that have a correction and no submission, as when one console erases what another is editing. */
    public List<String> strayCorrections() {
        return ask(sql -> sql.query(
                "select id from corrections where not exists (select 1 from submissions where id = corrections.id)",
                row -> row.getString(1)));
    }

    /** The keys of the notes that have no submission, as when one console erases what another is adding a note to. */
    public List<String> strayNotes() {
        return ask(sql -> sql.query(
                "select key from notes where not exists (select 1 from submissions where id = notes.id)",
                row -> row.getString(1)));
    }

    /** The keys of the forms that have a submission from before a time. */
    public Set<String> formKeysBefore(Instant time) {
        return ask(sql ->
                sql.texts("select form from submissions group by form having min(seq) < ?", IndexWriter.seqAt(time)));
    }

    /** A form's submissions after a row number and from before a time, oldest first. */
    public List<Indexed> between(String form, long afterSeq, Instant time, int limit) {
        return ask(sql -> sql.query(
                "select " + Indexed.COLUMNS
                        + " from submissions s where form = ? and seq > ? and seq < ? order by seq limit ?",
                Indexed::read,
                form,
                afterSeq,
                IndexWriter.seqAt(time),
                limit));
    }

    <T> T ask(Function<Sql, T> question) {
        if (Files.exists(file.path())) {
            try (Sql sql = file.openForReading()) {
                if (sql.fact(COMPLETE_ON).isPresent()) {
                    return question.apply(sql);
                }
            } catch (Sql.Failure failure) {
                if (!failure.damaged) {
                    throw failure;
                }
                // The writer may never touch the damaged pages. It builds the index anew when the file is gone.
                file.delete();
            }
        }
        throw new Problem(
                "The console is still reading the submissions from Kafka. Posts and mail are not affected. Try again in a moment.");
    }
}
