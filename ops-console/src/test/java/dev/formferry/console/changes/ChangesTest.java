package dev.formferry.console.changes;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.SteppedConsole;
import dev.formferry.console.TestInstallation;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.records.Claim;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.records.RecordKind;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each change at one console meets an erasure at another, before each of either's writes. */
class ChangesTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "contact: {to: owner@example.com}");
    }

    enum Change {
        RELEASE(null, (console, id) -> console.get(Resending.class).replay(id)),
        NOT_SPAM(null, (console, id) -> console.get(SpamMarking.class).mark(List.of(id), false)),
        SPAM(State.DEAD, (console, id) -> console.get(SpamMarking.class).mark(List.of(id), true)),
        REPLAY(State.DEAD, (console, id) -> console.get(Resending.class).replay(id)),
        RESEND(State.SENT, (console, id) -> console.get(Resending.class).resend(id)),
        DONE(State.SENT, (console, id) -> console.get(InboxWork.class).setDone(List.of(id), true, "admin")),
        NOTE(State.SENT, (console, id) -> console.get(InboxWork.class).addNote(id, "Ring back", "admin")),
        EDIT(State.SENT, (console, id) -> edit(console, id, "edited-" + Digests.name(id) + "@example.com"));

        /** Null for a submission that is held as spam. */
        private final State before;

        private final BiConsumer<SteppedConsole, String> action;

        Change(State before, BiConsumer<SteppedConsole, String> action) {
            this.before = before;
            this.action = action;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChangeThatAnErasureOvertakesErasesWhatItHasWrittenBack(Change change) {
        int write = 0;
        for (boolean more = true; more; write++) {
            Submission post = postFor(change, write);
            more = here.one.interrupt(
                    () -> change.action.accept(here.one, post.id()), write, () -> erase(here.another, post));
            if (more) {
                assertThat(here.leftOf(post))
                        .as("erased before write %d", write)
                        .isEmpty();
            }
        }
        assertThat(write).isGreaterThan(1);
    }

    @ParameterizedTest
    @EnumSource
    void aChangeJustBeforeTheCancellationIsMadeAndErasedWithTheRest(Change change) {
        Submission post = postFor(change, 0);

        assertThat(here.one.interrupt(
                        () -> erase(here.one, post), 0, () -> change.action.accept(here.another, post.id())))
                .isTrue();

        assertThat(here.leftOf(post)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aChangeAfterTheCancellationIsRefusedThoughThatConsolesTableHadNotReadIt(Change change) {
        // The first write records the activity, and the second is the cancellation.
        int write = 2;
        for (boolean more = true; more; write++) {
            Submission post = postFor(change, write);
            here.another.sweep();
            more = here.one.interrupt(
                    () -> erase(here.one, post),
                    write,
                    () -> assertThatThrownBy(() -> change.action.accept(here.another, post.id()))
                            .isInstanceOf(NotFound.class));
            assertThat(here.leftOf(post)).isEmpty();
        }
        assertThat(write).isGreaterThan(3);
    }

    @ParameterizedTest
    @EnumSource
    void whatACrashedConsoleHasWrittenBackIsErasedAgain(Change change) {
        for (int write = 0; ; write++) {
            Submission post = postFor(change, write);
            here.one.get(Lookups.class).refresh();
            boolean overtaken = here.one.interrupt(() -> change.action.accept(here.one, post.id()), write, () -> {
                erase(here.another, post);
                // The console dies as soon as it looks at Kafka again.
                here.kafka.beforeEachPoll = () -> {
                    throw new SteppedConsole.Crash();
                };
            });
            here.kafka.beforeEachPoll = () -> {};
            if (!overtaken) {
                return;
            }

            here.another.sweep();

            // Between an edit's correction and its claim, an erasure and a crash together leave the claim, which is a
            // digest.
            Set<RecordKind> allowed = change == Change.EDIT && write == 2 ? Set.of(RecordKind.CLAIM) : Set.of();
            assertThat(here.leftOf(post)).as("erased before write %d", write).isEqualTo(allowed);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aConsoleWhoseIndexLagsChangesNothing(Change change) {
        Submission post = postFor(change, 0);
        here.one.sweep();
        here.one.indexer.lags = true;

        assertThat(here.one.interrupt(
                        () -> assertThatThrownBy(() -> change.action.accept(here.one, post.id()))
                                .hasMessageContaining("nothing was changed"),
                        0,
                        () -> {}))
                .as("a write")
                .isFalse();
    }

    @Test
    void anEditFreesItsOldValueAndCannotTakeAnothersOwn() {
        Submission first = here.post("contact", "a@example.com");
        Submission second = here.post("contact", "b@example.com");

        assertThatThrownBy(() -> edit(here.one, second.id(), "a@example.com"))
                .isInstanceOf(Refused.class)
                .hasMessage("email: It is taken.");
        edit(here.another, first.id(), "c@example.com");
        edit(here.one, second.id(), "a@example.com");

        assertThat(here.kafka.all(CLAIM))
                .containsOnly(
                        new Claim("a@example.com", second.id(), null), new Claim("c@example.com", first.id(), null));
    }

    @Test
    void ofTwoConsolesThatEditTowardsOneValueTheFirstToHoldItWins() {
        Submission first = here.post("contact", "a@example.com");
        Submission second = here.post("contact", "b@example.com");

        assertThatThrownBy(() -> here.one.interrupt(
                        () -> edit(here.one, first.id(), "c@example.com"),
                        0,
                        () -> edit(here.another, second.id(), "c@example.com")))
                .isInstanceOf(Refused.class);

        assertThat(here.kafka.all(CLAIM))
                .containsOnly(
                        new Claim("a@example.com", first.id(), null), new Claim("c@example.com", second.id(), null));
        assertThat(here.leftOf(first)).doesNotContain(RecordKind.CORRECTION);
    }

    @Test
    void anEditWhoseClaimKafkaRefusesSaysSo() {
        Submission post = here.post("contact", "a@example.com");

        assertThatThrownBy(() -> here.one.interrupt(
                        () -> edit(here.one, post.id(), "b@example.com"), 2, () -> here.kafka.refusesWrites = true))
                .hasMessageContaining("did not take the claim");
    }

    /** The last round of a loop is not interrupted, so each round needs addresses of its own. */
    private Submission postFor(Change change, int round) {
        String email = round + "@example.com";
        return change.before == null
                ? here.spam("contact", email)
                : here.attempt(here.post("contact", email), change.before);
    }

    private static void edit(SteppedConsole console, String id, String email) {
        console.get(Editing.class).edit(id, List.of(Field.of("email", email)), "admin", null);
    }

    private static void erase(SteppedConsole console, Submission post) {
        console.get(Changes.class).erase(post.id());
    }
}
