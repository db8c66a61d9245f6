package dev.formferry.console.index;

import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * What the index has that decides the overall state of some submissions. It is read for many at once, since a query costs
 * more than its rows.
 *
 * @param outcomes by id, and then by destination
 */
record StateFacts(Map<String, Map<String, State>> outcomes, Set<String> dead, Set<String> markedAsSpam) {

    private record Row(String id, String destination, State state) {}

    static StateFacts of(Collection<String> ids, Sql sql) {
        String among = Sql.listOf(ids);
        Map<String, Map<String, State>> outcomes = new HashMap<>();
        sql.query(
                        "select id, destination, state from outcomes where id in " + Sql.LIST,
                        row -> new Row(row.getString(1), row.getString(2), State.valueOf(row.getString(3))),
                        among)
                .forEach(row -> outcomes.computeIfAbsent(row.id, first -> new HashMap<>())
                        .put(row.destination, row.state));
        return new StateFacts(
                outcomes,
                sql.texts("select id from dead where id in " + Sql.LIST, among),
                sql.texts("select id from marks where spam and id in " + Sql.LIST, among));
    }

    OverallState stateOf(Submission submission) {
        String id = submission.id();
        return OverallState.of(submission, outcomes.getOrDefault(id, Map.of()), dead.contains(id))
                .marked(markedAsSpam.contains(id));
    }
}
