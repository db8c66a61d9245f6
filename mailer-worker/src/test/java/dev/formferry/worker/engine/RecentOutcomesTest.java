package dev.formferry.worker.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.storage.records.NotedOutcome;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecentOutcomesTest {
    private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

    private final RecentOutcomes outcomes = new RecentOutcomes();

    @Test
    void theCheckpointFollowsTheUnfinishedWorkAndNotTheHistory() {
        for (int offset = 0; offset < 1000; offset++) {
            note(after(read("id" + offset, offset, null), State.SENT), offset);
        }

        assertThat(pruned(Map.of("submissions", 990L), NOW)).isEqualTo(990);
        assertThat(outcomes.tryStart(read("id995", 995, null))).isFalse();
        assertThat(pruned(Map.of("submissions", 1000L), NOW)).isEqualTo(1000);
    }

    @Test
    void aLaterStepStillCoversTheRecordsBeforeIt() {
        Outcome first = read("id", 5, null);
        note(after(after(first, State.RETRYING).read("retry-1", 0, null), State.SENT), 40);

        assertThat(pruned(Map.of("submissions", 3L, "retry-1", 1L), NOW)).isEqualTo(40);
        assertThat(outcomes.tryStart(first)).isFalse();
    }

    @Test
    void aKeyedPostIsRememberedUntilTheRecordsHavePassedItsWindow() {
        Outcome post = read("id", 0, NOW.plusSeconds(600));
        assertThat(outcomes.tryStart(post)).isTrue();
        assertThat(outcomes.tryStart(post)).as("while it is under way").isFalse();
        note(after(post, State.SENT), 7);

        assertThat(pruned(Map.of("submissions", 1L), NOW.plusSeconds(599))).isEqualTo(7);
        assertThat(outcomes.tryStart(post)).isFalse();
        assertThat(pruned(Map.of("submissions", 1L), NOW.plusSeconds(600))).isEqualTo(8);
    }

    @Test
    void aDeadDeliveryTakesOneReplay() {
        Outcome dead = after(read("id", 0, null), State.DEAD);
        note(dead, 0);
        assertThat(outcomes.tryStart(dead.replayed(NOW))).isTrue();
        note(after(dead.replayed(NOW), State.DEAD), 1);
        assertThat(outcomes.tryStart(dead.replayed(NOW))).isFalse();
    }

    private static Outcome read(String id, long offset, Instant repeatsUntil) {
        return Outcome.queued(id, "form", Destination.OWNER, NOW).read("submissions", offset, repeatsUntil);
    }

    private static Outcome after(Outcome before, State state) {
        return before.then(state, NOW, History.NONE, null, null);
    }

    private long pruned(Map<String, Long> offsets, Instant finishedUpTo) {
        outcomes.pruneOldest(new Front(offsets, finishedUpTo, false)::needs, NOW.plusSeconds(2));
        return outcomes.firstFrom(0);
    }

    private void note(Outcome outcome, long offset) {
        outcomes.note(NotedOutcome.of(outcome, offset));
    }
}
