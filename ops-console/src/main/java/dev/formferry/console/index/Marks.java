package dev.formferry.console.index;

import dev.formferry.model.records.Submission;
import dev.formferry.model.spam.Doubt;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Questions to the index about what the spam filter has been told, and has done. */
@Component
public record Marks(Submissions submissions) {

    private static final String DOUBTS = JsonMapper.shared()
            .writeValueAsString(Stream.of(Doubt.values()).map(Doubt::reason).toList());
    /** Nothing, if nobody has said. */
    public Optional<Boolean> isSpam(String id) {
        return submissions.ask(sql -> isSpam(sql, id));
    }

    static Optional<Boolean> isSpam(Sql sql, String id) {
        return sql.query("select spam from marks where id = ?", row -> row.getBoolean(1), id).stream()
                .findFirst();
    }

    /** For each form that has marks, a text that changes when they or their submissions do. */
    public Map<String, String> fingerprints() {
        return submissions.ask(sql -> sql.map(
                "select form, count(*) || '/' || sum(at % 1000000007 + spam) || '/' || total(length(correction)) from marks cross join submissions using (id) group by form",
                row -> Map.entry(row.getString(1), row.getString(2))));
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

    /** When each post came that a {@link Doubt} holds and that nobody has marked, from a time on, oldest first. */
    public List<Instant> heldSince(String form, Instant time) {
        return submissions.ask(sql -> sql.query(
                "select seq from submissions where form = ? and state = 'spam' and seq >= ? and cast(body as text) ->> '$.submission.spam' in (select value from json_each(?)) and id not in (select id from marks) order by seq",
                row -> IndexWriter.timeOf(row.getLong(1)),
                form,
                IndexWriter.seqAt(time),
                DOUBTS));
    }
}
