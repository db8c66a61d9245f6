package dev.formferry.operations.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.troubles.FailureStreak;
import dev.formferry.storage.troubles.ReportKeys;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JudgementTest {
    private static final Instant NOW = Instant.parse("2030-01-10T00:00:00Z");
    private static final Status.LiveWorker SENDING = new Status.LiveWorker("a", "host", 6, null, null);
    private static final Status.LiveWorker PAUSED = new Status.LiveWorker("b", "host", 6, "550 Quota", NOW);
    private static final Status.Backlog NONE = new Status.Backlog(0, Duration.ZERO);

    private List<Status.LiveWorker> workers = List.of(SENDING);
    private Status.Backlog waiting = NONE;
    private final List<Outcome> latest = new ArrayList<>();
    private final List<FailureStreak> streaks = new ArrayList<>();

    @Test
    void withoutTroubleMailIsFlowing() {
        assertThat(status().summary()).isEqualTo("Mail is flowing.");
    }

    @Test
    void withoutAWorkerOrWithOneThatHasPausedItIsNot() {
        workers = List.of();
        assertThat(status().summary()).isEqualTo("Mail is not flowing. No worker is running.");
        workers = List.of(SENDING, PAUSED);
        assertThat(status().summary())
                .isEqualTo("Mail is not flowing. 1 of 2 workers have paused. The relay: 550 Quota");
    }

    @ParameterizedTest
    @EnumSource
    void everyTroubleIsNamedAndOnlyAHarmlessOneLeavesMailFlowing(Trouble.Kind kind) {
        Status status = status(new Trouble(kind, "Its words."));

        assertThat(status.summary()).endsWith("Its words.");
        assertThat(status.flowing())
                .isEqualTo(status.summary().contains("is flowing"))
                .isNotEqualTo(kind.stopsMail());
        assertThat(ReportKeys.kindOf(ReportKeys.key("worker", kind, "a/b"))).contains(kind);
    }

    @Test
    void aMailThatWasPutOffCountsUntilALaterOneGetsThrough() {
        tried(State.SENT, 30);
        tried(State.RETRYING, 20);
        assertThat(status().summary()).isEqualTo("Mail is not flowing. The last mail to an owner failed: 20 s ago");
        tried(State.SENT, 10);
        assertThat(status().flowing()).isTrue();
    }

    @Test
    void oneDeadLetterIsABadMailAndThreeInARowAreNot() {
        tried(State.DEAD, 30);
        assertThat(status().summary()).isEqualTo("Mail is flowing. 1 dead letter to replay or discard.");
        tried(State.DEAD, 20);
        tried(State.DEAD, 10);
        assertThat(status().flowing()).isFalse();
    }

    @Test
    void aSuccessFromAClockThatWasAheadHidesNoFailure() {
        tried(State.SENT, -7200);
        tried(State.RETRYING, 10);
        assertThat(status().flowing()).isFalse();
    }

    @Test
    void anOldBacklogIsStalledUnlessMailIsGoingOut() {
        waiting = new Status.Backlog(9, Duration.ofHours(1));
        assertThat(status().troubles()).extracting(Trouble::kind).containsExactly(Trouble.Kind.STALLED);
        tried(State.SENT, 10);
        assertThat(status().troubles()).extracting(Trouble::kind).containsExactly(Trouble.Kind.BEHIND);
    }

    @Test
    void neitherOtherMailNorAPausedRelayHidesAFailingForm() {
        tried(State.SENT, 10);
        failed("bakery", false);
        assertThat(status().flowing()).isTrue();
        failed("shop", true);
        assertThat(status().flowing()).isFalse();
        assertThat(status().summary())
                .isEqualTo(
                        "A form cannot deliver. The form shop cannot deliver its mail to the owner. An attempt ended with: 452 Full");
        workers = List.of(PAUSED);
        assertThat(status().troubles())
                .extracting(Trouble::kind)
                .containsExactly(Trouble.Kind.RELAY_PAUSED, Trouble.Kind.FORM_FAILING);
    }

    @Test
    void aClientsRelayThatHasPausedIsNeitherAllWellNorAnOutageOfAll() {
        Status status = status(new Trouble(Trouble.Kind.RELAY_PAUSED, "The relay bakery: 421", "bakery"));

        assertThat(status.summary()).isEqualTo("Some forms' mail is not flowing. The relay bakery: 421");
        assertThat(status.flowing()).isFalse();
    }

    @Test
    void manyFailingFormsMakeFewTroublesAndTheNewestComesFirst() {
        IntStream.rangeClosed(1, 2000).forEach(number -> failed("form" + number, true));

        assertThat(status().failing()).hasSize(2000);
        assertThat(status().troubles()).hasSize(11);
        assertThat(status().summary())
                .containsSubsequence("form2000 ", "form1999 ", "1,990 more failing destinations.");
    }

    private void failed(String form, boolean isTrouble) {
        List<String> keys = List.of("id/mail");
        streaks.add(new FailureStreak(
                form,
                Destination.OWNER,
                isTrouble,
                NOW.plusSeconds(streaks.size()),
                keys,
                keys,
                "452 Full",
                "",
                List.of()));
    }

    private void tried(State state, int secondsAgo) {
        Instant at = NOW.minusSeconds(secondsAgo);
        History history = History.NONE.after(new History.Attempt(at, state, secondsAgo + " s ago"), List.of());
        latest.add(Outcome.queued("id" + secondsAgo, "contact", Destination.OWNER, at)
                .then(state, at, history, null, null));
    }

    private long count(State state) {
        return latest.stream().filter(outcome -> outcome.state() == state).count();
    }

    private Status status(Trouble... reported) {
        Judgement judgement = new Judgement(workers, waiting, count(State.RETRYING), count(State.DEAD), latest, NOW);
        return Status.of(
                waiting,
                NONE,
                count(State.DEAD),
                workers,
                judgement.troubles(List.of(reported)),
                FailingDestination.among(streaks.stream()),
                null);
    }
}
