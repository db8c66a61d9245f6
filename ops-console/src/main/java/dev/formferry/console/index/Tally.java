package dev.formferry.console.index;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * What one transaction changes in the counts. Counts are kept per quarter hour, since in every time zone an hour begins
 * on a quarter hour of UTC.
 */
final class Tally {
    private static final long QUARTER_SECONDS = 15 * 60;

    private final Map<Cell, Integer> changes = new HashMap<>();

    private record Cell(long quarter, String state) {}

    static long quarterOf(Instant time) {
        return time.getEpochSecond() / QUARTER_SECONDS;
    }

    void add(long seq, OverallState overall, int change) {
        changes.merge(new Cell(quarterOf(IndexWriter.timeOf(seq)), overall.state()), change, Integer::sum);
    }

    void writeTo(JdbcClient db) {
        changes.forEach((cell, change) -> db.sql(
                        "insert into counts values (?, ?, ?) on conflict do update set total = total + excluded.total")
                .params(cell.quarter, cell.state, change)
                .update());
        changes.clear();
    }
}
