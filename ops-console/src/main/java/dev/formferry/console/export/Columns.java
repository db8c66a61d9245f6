package dev.formferry.console.export;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Chooses the fields that get a column of their own. Visitors choose field names, so there could be millions. */
final class Columns {
    private static final int MOST = 1000;
    private static final int MOST_CANDIDATES = 20 * MOST;
    private static final int LONGEST_NAME = 500;
    private static final double SPAM_VOTE = 1e-6;

    /** In the order in which they were first seen. */
    private final Map<String, Double> votes = new LinkedHashMap<>();

    /**
     * Each submission has one vote, which its fields share. So a submission with a thousand fields cannot push out the
     * fields of other submissions.
     */
    void count(Submission submission) {
        double vote = (submission.spam() == null ? 1 : SPAM_VOTE)
                / submission.fields().size();
        submission.fields().stream()
                .map(Field::name)
                .filter(name -> name.length() <= LONGEST_NAME)
                .forEach(name -> votes.merge(name, vote, Double::sum));
        if (votes.size() > MOST_CANDIDATES) {
            keep(MOST_CANDIDATES / 2);
        }
    }

    Set<String> chosen() {
        keep(MOST);
        return votes.keySet();
    }

    private void keep(int count) {
        Set<String> best = votes.entrySet().stream()
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                .limit(count)
                .map(Map.Entry::getKey)
                .collect(toSet());
        votes.keySet().retainAll(best);
    }
}
