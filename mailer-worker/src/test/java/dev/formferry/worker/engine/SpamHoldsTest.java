package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.operations.audit.FullAudit;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.spam.SpamMark;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Marks beside the real engine and the real audit. No console runs, as when a mail's link is used. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SpamHoldsTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private SteppedWorker worker = new SteppedWorker(kafka, time);

    @Test
    void nothingIsMadeWhileNobodyHasMarkedAnything() {
        post("real");

        assertThat(work()).containsExactly("real");
        worker.audit();
        assertThat(kafka.ids()).doesNotContainKey("marks");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMarkHoldsWhatWaitsAndLiftingItSendsThatOnceAndNothingElse(boolean byLink) {
        post("sent");
        work();
        post("spam", "real");
        mark("sent", true);
        mark("spam", true);
        worker = new SteppedWorker(kafka, time);

        assertThat(work()).containsExactly("real");
        assertThat(auditAndWork()).isEmpty();
        assertThat(last("spam").isHeld()).isTrue();
        assertThat(FullAudit.of(worker.clients, time)).isEqualTo(new FullAudit.Counts(3, 3, 0, 0, List.of()));

        Stream.of("sent", "spam")
                .forEach(id -> kafka.store(
                        byLink
                                ? SpamMark.TYPE.remove(id)
                                : SpamMark.TYPE.put(id, new SpamMark(false, time.instant()))));
        assertThat(worker.audit()).as("a release is no missing delivery").isZero();
        assertThat(auditAndWork()).containsExactly("spam");
        assertThat(auditAndWork()).isEmpty();
        assertThat(last("spam").history().count()).isOne();
    }

    @Test
    void aMarkIsSeenThoughTheJobWasQueuedAndTheTopicDidNotExistThen() {
        worker.turns = sentBack -> new Turn(Duration.ofNanos(1));
        post("spam");
        work();
        mark("spam", true);
        worker.turns = sentBack -> Turn.GRANTED;

        worker.finish(worker.begin().orElseThrow());

        assertThat(worker.tried).isEmpty();
        assertThat(last("spam").isHeld()).isTrue();
    }

    @Test
    void aHeldRetryStartsItsScheduleAnewAndLeavesOutWhoeverHasTheMail() {
        worker.otherSide = delivery -> new Verdict(Verdict.Kind.RETRY, "451 later", List.of("first@example.com"), null);
        post("spam");
        work();
        mark("spam", true);
        time.advance(Duration.ofDays(2));
        assertThat(auditAndWork()).isEmpty();

        mark("spam", false);
        assertThat(auditAndWork()).containsExactly("spam");
        assertThat(worker.tried.get(1).soFar().history().reached()).containsExactly("first@example.com");
        assertThat(last("spam").state()).as("though give-up-after has passed").isEqualTo(State.RETRYING);
    }

    @Test
    void aMarkThatIsLiftedBeforeTheWorkerComesChangesNothing() {
        post("real");
        mark("real", true);
        mark("real", false);

        assertThat(auditAndWork()).containsExactly("real");
        assertThat(auditAndWork()).isEmpty();
    }

    @Test
    void aMarkThatIsLiftedWhileTheWorkerWritesTheHoldStillReleasesIt() {
        post("real");
        mark("real", true);
        worker.own(0).step();
        worker.step();
        SteppedWorker.UnderWay hold = worker.begin().orElseThrow();
        mark("real", false);
        worker.audit();
        worker.finish(hold);

        assertThat(last("real").isHeld()).isTrue();
        assertThat(auditAndWork()).containsExactly("real");
    }

    @Test
    void twoConsolesAndTheAuditReleaseOnceAndANewMarkHoldsAgain() {
        hold("spam");
        Outcome held = last("spam");
        mark("spam", false);
        release(held);
        mark("spam", true);
        assertThat(auditAndWork()).isEmpty();

        Outcome heldAgain = last("spam");
        mark("spam", false);
        worker.audit();
        Stream.of(held, heldAgain, heldAgain).forEach(this::release);
        assertThat(work()).containsExactly("spam");
        release(heldAgain);
        worker = new SteppedWorker(kafka, time);
        assertThat(auditAndWork()).isEmpty();
    }

    @Test
    void aReleaseThatKafkaHasLostIsMadeAgain() {
        hold("real");
        mark("real", false);
        worker.audit();
        kafka.skipToEnd("retry-0", 0);
        worker = new SteppedWorker(kafka, time);

        assertThat(auditAndWork()).containsExactly("real");
    }

    @Test
    void whatWasHeldUnderAMarkThatKafkaHasLostIsSent() {
        hold("spam");
        kafka.create("marks");
        worker.audit(); // The loss makes the worker leave its group.
        worker.step();

        assertThat(auditAndWork()).containsExactly("spam");
    }

    @Test
    void neitherAnErasureThatRemovesTheMarkNorADiscardedLetterIsReleased() {
        worker.otherSide = delivery -> Verdict.giveUp("550 no");
        post("discarded");
        work();
        Outcome dead = last("discarded");
        kafka.store(OUTCOME.put(0, dead.key(), dead.discarded(time.instant())));
        kafka.store(DEAD_LETTER.remove(0, dead.deadKey()));
        hold("erased");

        kafka.store(CANCELLATION.put("erased", new Cancellation("erased", "contact", time.instant())));
        kafka.store(SpamMark.TYPE.remove("erased"));
        mark("discarded", false);

        assertThat(auditAndWork()).isEmpty();
        assertThat(kafka.log("retry-0", 0)).isEmpty();
    }

    private void hold(String id) {
        post(id);
        mark(id, true);
        assertThat(work()).isEmpty();
        worker.audit();
    }

    private void release(Outcome held) {
        Submission post = SteppedWorker.submission(held.id(), "contact", time.instant());
        kafka.store(RecordTypes.retry(Channel.MAIL, Topics.REPLAY_TIER)
                .put(0, held.id(), new Delivery(post, held.released())));
    }

    private void mark(String id, boolean spam) {
        worker.writer.write(SpamMark.TYPE.put(id, new SpamMark(spam, time.instant())));
    }

    private void post(String... ids) {
        Stream.of(ids)
                .forEach(id ->
                        kafka.store(SUBMISSION.put(0, id, SteppedWorker.submission(id, "contact", time.instant()))));
    }

    private Outcome last(String id) {
        return kafka.outcomes()
                .filter(one -> one.id().equals(id))
                .reduce((first, second) -> second)
                .orElseThrow();
    }

    private List<String> auditAndWork() {
        worker.own(0).audit();
        return work();
    }

    /** Until the offsets are committed. */
    private List<String> work() {
        List<String> tried = worker.own(0).work();
        time.advance(Duration.ofMillis(500));
        worker.step();
        return tried;
    }
}
