package dev.formferry.console.index;

import static dev.formferry.model.stored.RecordTypes.CORRECTION;
import static dev.formferry.model.stored.RecordTypes.SUBMISSION;

import dev.formferry.model.records.Correction;
import dev.formferry.model.records.Submission;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * A submission as the index has it.
 *
 * @param submission as it has been corrected, if it has
 * @param seq its place in time, which is also the cursor for paging
 */
public record Indexed(
        long seq, Submission submission, OverallState overall, int partition, List<Correction.Change> changes) {
    static final String COLUMNS = "s.seq, s.body, s.state, s.finished, s.part, s.correction";

    public Indexed(long seq, Submission submission, OverallState overall, int partition) {
        this(seq, submission, overall, partition, List.of());
    }

    static Indexed read(ResultSet row) throws SQLException {
        Submission sent = SUBMISSION.read(row.getBytes(2)).orElseThrow();
        Optional<Correction> correction = CORRECTION.read(row.getBytes(6));
        return new Indexed(
                row.getLong(1),
                correction.map(edit -> edit.applyTo(sent)).orElse(sent),
                new OverallState(row.getString(3), row.getBoolean(4)),
                row.getInt(5),
                correction.map(Correction::changes).orElse(List.of()));
    }

    /** Why it is under Spam, if it is. */
    public Optional<String> spam() {
        return Optional.ofNullable(submission.spam())
                .or(() -> Optional.of("marked as spam")
                        .filter(reason -> overall.state().equals("spam")));
    }

    public String id() {
        return submission.id();
    }
}
