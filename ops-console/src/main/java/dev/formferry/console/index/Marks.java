package dev.formferry.console.index;

import static java.util.stream.Collectors.toMap;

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
import org.springframework.jdbc.core.RowMapper;
import org.springframework.stereotype.Component;

/** Questions to the index about what the spam filter has been told, and has done. */
@Component
public final class Marks {

    private static final String DOUBTS =
            Selection.listOf(Stream.of(Doubt.values()).map(Doubt::reason).toList());
    private static final String LEFT_UNMARKED =
            "select seq from submissions where form = ?1 and state != 'spam' and id not in (select id from marks)"
                    + " and seq < (select (max(at) + 1) << " + IndexWriter.ID_BITS
                    + " from marks cross join submissions using (id) where teaches and form = ?1 and spam) order by seq desc limit ?2";

    private final Submissions submissions;

    public Marks(Submissions submissions) {
        this.submissions = submissions;
    }

    /** Returns the submission's mark, or empty if nobody has marked it. */
    public Optional<Boolean> isSpam(String id) {
        return submissions.list("select spam from marks where id = ?", (row, n) -> row.getBoolean(1), id).stream()
                .findFirst();
    }

    /** Those of these ids that have this mark. */
    public Set<String> among(List<String> ids, boolean spam) {
        String query = "select id from marks where spam = ? and id in " + Selection.LIST;
        return Set.copyOf(submissions.list(query, (row, n) -> row.getString(1), spam, Selection.listOf(ids)));
    }

    public Set<String> spamWithDeadLetters() {
        String query = "select id from dead cross join marks using (id) where spam";
        return Set.copyOf(submissions.list(query, (row, n) -> row.getString(1)));
    }

    /** A form's marks that teach, by their submissions' ids. */
    public Map<String, SpamMark> of(String form) {
        RowMapper<Map.Entry<String, SpamMark>> mark = (row, n) ->
                Map.entry(row.getString(1), new SpamMark(row.getBoolean(2), Instant.ofEpochMilli(row.getLong(3))));
        String query = "select id, spam, at from marks cross join submissions using (id) where teaches and form = ?";
        return submissions.list(query, mark, form).stream().collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** For each form that has marks, a text that changes when they, their submissions or {@link #leftUnmarked} do. */
    public Map<String, String> fingerprints(int limit) {
        return submissions.ask(db -> {
            Map<String, String> fingerprints = new HashMap<>();
            db.sql(
                            "select form, count(*) || '/' || sum(at % 1000000007 + spam) || '/' || total(length(correction)) from marks cross join submissions using (id) where teaches group by form")
                    .query(row -> {
                        fingerprints.put(row.getString(1), row.getString(2));
                    });
            fingerprints.replaceAll((form, marked) -> marked
                    + db.sql(
                                    "select '/' || total(seq % 1000000007 + ifnull(length(correction), 0)) from submissions where seq in ("
                                            + LEFT_UNMARKED + ")")
                            .params(form, limit)
                            .query(String.class)
                            .single());
            return fingerprints;
        });
    }

    /** The latest posts that were let through before the form's latest spam mark and have no mark, oldest first. */
    public <T> List<T> leftUnmarked(String form, int limit, Function<Submission, T> reading) {
        return posts(LEFT_UNMARKED, reading, form, limit);
    }

    /** The form's latest marks of one kind. Each submission is let go as soon as it has been read. */
    public <T> List<T> latest(String form, boolean spam, int limit, Function<Submission, T> reading) {
        String rows =
                "select seq from marks cross join submissions using (id) where teaches and form = ? and spam = ? order by at desc, id limit ?";
        return posts(rows, reading, form, spam, limit);
    }

    private <T> List<T> posts(String rows, Function<Submission, T> reading, Object... parameters) {
        String query = "select " + Indexed.COLUMNS + " from submissions s where seq in (" + rows + ") order by seq";
        return submissions.list(
                query, (row, n) -> reading.apply(Indexed.read(row, n).submission()), parameters);
    }

    /** The arrival times of the unmarked posts that a {@link Doubt} has held since this time, oldest first. */
    public List<Instant> heldSince(String form, Instant time) {
        String query =
                "select seq from submissions where form = ? and state = 'spam' and seq >= ? and exists (select 1 from json_each(?) where instr(cast(body as text) ->> '$.submission.spam', value) = 1)"
                        + " and id not in (select id from marks) order by seq";
        return submissions.list(
                query, (row, n) -> IndexWriter.timeOf(row.getLong(1)), form, IndexWriter.seqAt(time), DOUBTS);
    }
}
