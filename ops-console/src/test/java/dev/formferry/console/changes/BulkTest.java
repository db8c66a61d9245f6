package dev.formferry.console.changes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Marks;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.records.RecordKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BulkTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    private Bulk bulk;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "flood: {to: owner@example.com}\nquiet: {to: owner@example.com}");
        bulk = here.one.get(Bulk.class);
    }

    @Test
    void everyMatchIsMarkedThoughMarkingChangesWhatMatchesAndOnlyTheNewestTeach() {
        List<Submission> flood = flood(520);
        here.post("quiet", "real@example.com");
        here.one.get(SpamMarking.class).mark(List.of(flood.get(0).id()), true);

        assertThat(bulk.apply(Bulk.Action.SPAM, filter("form", "flood", "state", "queued"), 519))
                .isEqualTo(519);
        assertThat(bulk.apply(Bulk.Action.SPAM, filter("form", "flood"), 520))
                .as("again")
                .isEqualTo(520);

        assertThat(bulk.count(filter("state", "spam"))).isEqualTo(520);
        assertThat(here.kafka.log("marks", 0)).hasSize(520);
        Marks marks = here.one.get(Marks.class);
        List<String> teaching = Stream.concat(
                        Stream.of(flood.get(0)), flood.stream().skip(510))
                .map(Submission::id)
                .toList();
        assertThat(marks.of("flood")).as("what Akismet is told").containsOnlyKeys(teaching);
        assertThat(marks.latest("flood", true, 2_000, Submission::id)).isEqualTo(teaching);
        assertThat(marks.leftUnmarked("flood", 2_000, Submission::id)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void whatArrivesMeanwhileIsLeftAndWhatIsErasedMeanwhileStaysErased(Bulk.Action action) {
        List<Submission> flood = flood(3);
        List<Submission> late = new ArrayList<>();

        here.one.interrupt(() -> bulk.apply(action, filter("form", "flood"), 3), 0, () -> {
            late.add(here.post("flood", "late@example.com"));
            here.another.get(Changes.class).erase(flood.get(0).id());
        });

        assertThat(here.leftOf(flood.get(0))).isEmpty();
        assertThat(here.leftOf(flood.get(1)).contains(RecordKind.SPAM_MARK)).isEqualTo(action != Bulk.Action.ERASE);
        assertThat(here.leftOf(late.get(0))).containsOnly(RecordKind.SUBMISSION, RecordKind.CLAIM);
    }

    @Test
    void noMoreIsErasedThanWasConfirmed() {
        List<Submission> flood = flood(3);
        Filter confirmed =
                filter("form", "flood").before(flood.get(1).receivedAt().plusMillis(1));

        assertThatThrownBy(() -> bulk.apply(Bulk.Action.ERASE, filter("form", "flood"), 2))
                .hasMessageContaining("now matches 3");
        assertThat(bulk.apply(Bulk.Action.ERASE, filter("form", "misspelt"), 9)).isZero();
        assertThat(bulk.apply(Bulk.Action.ERASE, filter("q", "%"), 9)).isZero();
        assertThat(here.cancelled()).isEmpty();

        assertThat(bulk.apply(Bulk.Action.ERASE, confirmed, 2)).isEqualTo(2);
        assertThat(here.cancelled())
                .containsOnly(flood.get(0).id(), flood.get(1).id());
    }

    @Test
    void aFailureSaysHowFarItHasCome() {
        flood(501);

        assertThatThrownBy(() -> here.one.interrupt(
                        () -> bulk.apply(Bulk.Action.SPAM, filter("form", "flood"), 501),
                        500,
                        () -> here.kafka.refusesWrites = true))
                .hasMessageContaining("stopped after 500 submissions");
    }

    private List<Submission> flood(int posts) {
        return IntStream.range(0, posts)
                .mapToObj(n -> here.post("flood", n + "@example.com"))
                .toList();
    }

    private Filter filter(String... pairs) {
        Map<String, String> query = new HashMap<>();
        for (int n = 0; n < pairs.length; n += 2) {
            query.put(pairs[n], pairs[n + 1]);
        }
        return Filter.of(query, here.inForce());
    }
}
