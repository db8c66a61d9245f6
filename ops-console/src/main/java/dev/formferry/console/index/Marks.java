package dev.formferry.console.index;

import dev.formferry.model.records.Submission;
import dev.formferry.model.spam.Doubt;
import dev.formferry.storage.spam.SpamMark;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Questions to the index about what the spam filter has been told, and has done. */
@Component
public record Marks(Submissions submissions) {

    private static final String DOUBTS =
            Sql.listOf(Stream.of(Doubt.values()).map(Doubt::reason).toList());
    private static final String LEFT_UNMARKED =
            "select seq from submissions where form = ?1 and state != 'spam' and id not in (select id from marks)"
                    + " and seq < (select (max(at) + 1) << " + IndexWriter.ID_BITS
                    + " from marks cross join submissions using (id) where form = ?1 and spam) order by seq desc limit ?2";

    /** Returns the submission's mark, or empty if nobody has marked it. */
    public Optional<Boolean> isSpam(String id) {
        return submissions.ask(sql -> isSpam(sql, id));
    }

    static Optional<Boolean> isSpam(Sql sql, String id) {
        return sql.query("select spam from marks where id = ?", row -> row.getBoolean(1), id).stream()
                .findFirst();
    }

    public Set<String> spamWithDeadLetters() {
        return submissions.ask(sql -> sql.texts("select id from dead cross join marks using (id) where spam"));
    }

    /** A form's marks by their submissions' ids. */
    public Map<String, SpamMark> of(String form) {
        return submissions.ask(sql -> sql.map(
                "select id, spam, at from marks cross join submissions using (id) where form = ?",
                row -> Map.entry(
                        row.getString(1), new SpamMark(row.getBoolean(2), Instant.ofEpochMilli(row.getLong(3)))),
                form));
    }

    /** For each form that has marks, a text that changes when they, their submissions or {@link #leftUnmarked} do. */
    public Map<String, String> fingerprints(int limit) {
        return submissions.ask(sql -> {
            Map<String, String> fingerprints = new HashMap<>(sql.map(
                    "select form, count(*) || '/' || sum(at % 1000000007 + spam) || '/' || total(length(correction)) from marks cross join submissions using (id) group by form",
                    row -> Map.entry(row.getString(1), row.getString(2))));
            fingerprints.replaceAll((form, marked) -> marked
                    + sql.query(
                                    "select '/' || total(seq % 1000000007 + ifnull(length(correction), 0)) from submissions where seq in ("
                                            + LEFT_UNMARKED + ")",
                                    row -> row.getString(1),
                                    form,
                                    limit)
                            .get(0));
            return fingerprints;
        });
    }

    /** The latest posts that were let through before the form's latest spam mark and have no mark, oldest first. */
    public <T> List<T> leftUnmarked(String form, int limit, Function<Submission, T> reading) {
        return submissions.ask(sql -> sql.query(
                "select " + Indexed.COLUMNS + " from submissions s where seq in (" + LEFT_UNMARKED + ") order by seq",
                row -> reading.apply(Indexed.read(row).submission()),
                form,
                limit));
    }

    /** The form's latest marks of one kind. Each submission is let go as soon as it has been read. */
    public <T> List<T> latest(String form, boolean spam, int limit, Function<Submission, T> reading) {
        return submissions.ask(sql -> sql.query(
                "select " + Indexed.COLUMNS
                        + " from submissions s where seq in (select seq from marks cross join submissions using (id) where form = ? and spam = ? order by at desc, id limit ?) order by seq",
                row -> reading.apply(Indexed.read(row).submission()),
                form,
                spam,
                limit));
    }

    /** The arrival times of the unmarked posts that a {@link Doubt} has held since this time, oldest first. */
    public List<Instant> heldSince(String form, Instant time) {
        return submissions.ask(sql -> sql.query(
                "select seq from submissions where form = ? and state = 'spam' and seq >= ? and exists (select 1 from json_each(?) where instr(cast(body as text) ->> '$.submission.spam', value) = 1)"
                        + " and id not in (select id from marks) order by seq",
                row -> IndexWriter.timeOf(row.getLong(1)),
                form,
                IndexWriter.seqAt(time),
                DOUBTS));
    }
}
