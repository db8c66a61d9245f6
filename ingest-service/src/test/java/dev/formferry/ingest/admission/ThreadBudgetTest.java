package dev.formferry.ingest.admission;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ThreadBudgetTest {
    private final ThreadBudget budget = new ThreadBudget();
    private final List<String> begun = new ArrayList<>();

    @Test
    void aFormWhosePostsHangLeavesThreadsForTheNext() {
        assertThat(fill("hanging")).hasSize(96);
        assertThat(fill("second")).hasSize(24);
        assertThat(fill("third")).hasSize(6);
    }

    @Test
    void aFormsPostsBeginInOrderAsItsEarlierOnesEnd() {
        List<ThreadBudget.Turn> running = fill("flooded");
        await("flooded", "first");
        ThreadBudget.Turn givenUp = await("flooded", "given up");
        await("flooded", "second");
        await("flooded", "third");
        await("quiet", "quiet").close();
        givenUp.close();
        assertThat(begun).containsExactly("quiet");

        running.get(0).close();
        running.get(0).close();
        running.get(1).close();

        assertThat(begun).containsExactly("quiet", "first", "second");
    }

    @Test
    void whenAllThreadsAreTakenTheFormWithTheFewestGetsTheNext() {
        List<ThreadBudget.Turn> running = fill("a");
        Stream.of("b", "c", "d").forEach(this::fill);
        Stream.of("a", "b", "c", "d", "quiet").forEach(form -> await(form, form));
        assertThat(begun).isEmpty();

        running.get(0).close();

        assertThat(begun).containsExactly("quiet");
    }

    private List<ThreadBudget.Turn> fill(String form) {
        return Stream.generate(() -> budget.turnFor(form))
                .takeWhile(ThreadBudget.Turn::tryBegin)
                .toList();
    }

    private ThreadBudget.Turn await(String form, String post) {
        ThreadBudget.Turn turn = budget.turnFor(form);
        turn.await(() -> begun.add(post));
        return turn;
    }
}
