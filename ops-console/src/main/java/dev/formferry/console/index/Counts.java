package dev.formferry.console.index;

import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** How many submissions are in each state. A state that none has is left out. */
@Component
public final class Counts {

    private final Submissions submissions;

    Counts(Submissions submissions) {
        this.submissions = submissions;
    }

    public Map<String, Long> byState() {
        return submissions.ask(db -> between(db, Instant.MIN, Instant.MAX));
    }

    /** Unlike the state {@code dead}, this counts each delivery, and none that was discarded. */
    public long deadLetters() {
        return submissions.ask(
                db -> db.sql("select count(*) from dead").query(Long.class).single());
    }

    /** Returns the counts for each of {@code steps} periods, beginning at {@code start}. */
    public List<Map<String, Long>> overTime(ZonedDateTime start, ChronoUnit step, int steps) {
        return submissions.ask(db -> IntStream.range(0, steps)
                .mapToObj(n -> between(
                        db,
                        start.plus(n, step).toInstant(),
                        start.plus(n + 1L, step).toInstant()))
                .toList());
    }

    private static Map<String, Long> between(JdbcClient db, Instant start, Instant end) {
        Map<String, Long> counts = new HashMap<>();
        db.sql(
                        "select state, sum(total) from counts where quarter >= ? and quarter < ? group by state having sum(total) > 0")
                .params(Tally.quarterOf(start), Tally.quarterOf(end))
                .query(row -> {
                    counts.put(row.getString(1), row.getLong(2));
                });
        return counts;
    }
}
