package dev.formferry.console.index;

import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** How many submissions are in each state. A state that none has is left out. Each question is about the forms with the given keys, or about all for null. */
@Component
public final class Counts {

    private final Submissions submissions;

    Counts(Submissions submissions) {
        this.submissions = submissions;
    }

    public Map<String, Long> byState(@Nullable Set<String> forms) {
        return submissions.ask(db -> between(db, forms, Instant.EPOCH, Instant.ofEpochMilli(Long.MAX_VALUE)));
    }

    /** Unlike the state {@code dead}, this counts each delivery, and none that was discarded. */
    public long deadLetters(@Nullable Set<String> forms) {
        return forms != null
                ? deadIn(forms).size()
                : submissions.ask(db ->
                        db.sql("select count(*) from dead").query(Long.class).single());
    }

    /** For each dead letter of these forms, its submission's id. */
    public List<String> deadIn(Set<String> forms) {
        String query = "select id from dead cross join submissions using (id) where form in " + Selection.LIST;
        return submissions.list(query, (row, n) -> row.getString(1), Selection.listOf(forms));
    }

    /** Returns the counts for each of {@code steps} periods, beginning at {@code start}. */
    public List<Map<String, Long>> overTime(
            @Nullable Set<String> forms, ZonedDateTime start, ChronoUnit step, int steps) {
        return submissions.ask(db -> IntStream.range(0, steps)
                .mapToObj(n -> between(
                        db,
                        forms,
                        start.plus(n, step).toInstant(),
                        start.plus(n + 1L, step).toInstant()))
                .toList());
    }

    private static Map<String, Long> between(JdbcClient db, @Nullable Set<String> forms, Instant start, Instant end) {
        Map<String, Long> counts = new HashMap<>();
        // Only the totals are tallied. Naming every state lets SQLite count a form's rows from a range of its index.
        JdbcClient.StatementSpec query = forms == null
                ? db.sql(
                                "select state, sum(total) from counts where quarter >= ? and quarter < ? group by state having sum(total) > 0")
                        .params(Tally.quarterOf(start), Tally.quarterOf(end))
                : db.sql("select state, count(*) from submissions indexed by by_form_and_state where form in "
                                + Selection.LIST + " and state in " + Selection.LIST
                                + " and seq >= ? and seq < ? group by state")
                        .params(
                                Selection.listOf(forms),
                                Selection.listOf(OverallState.STATES),
                                IndexWriter.seqAt(start),
                                IndexWriter.seqAt(end));
        query.query(row -> {
            counts.put(row.getString(1), row.getLong(2));
        });
        return counts;
    }
}
