package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.RESTORE;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.operations.audit.AuditProgress;
import dev.formferry.operations.audit.Bookmark;
import dev.formferry.operations.audit.FullAudit;
import dev.formferry.operations.audit.Lines;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.deadletters.Selection;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.StoredDelivery;
import dev.formferry.storage.records.UnfinishedRestore;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.worker.audit.Audit;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The audit beside the real engine, on the engine's mock Kafka. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AuditTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private SteppedWorker worker = new SteppedWorker(kafka, time);

    @Test
    void postsThatAnOffsetWasMovedPastAreSentOnceAndNoRecordCountsAsLost() {
        post("sent");
        work();
        post("skipped", "skipped too");
        kafka.skipToEnd("submissions", 0);
        restart();

        assertThat(counts()).isEqualTo(new FullAudit.Counts(3, 1, 0, 2, List.of("skipped", "skipped too")));
        assertThat(worker.audit()).isEqualTo(2);
        assertThat(counts()).isEqualTo(new FullAudit.Counts(3, 1, 2, 0, List.of()));
        assertThat(work()).containsExactly("skipped", "skipped too");
        assertThat(worker.audit()).isZero();
        assertThat(lostTopics()).isEmpty();
    }

    @Test
    void aRetryThatWasPassedAndIsInLineAgainIsMissedWhenItsTopicIsLost() {
        worker.otherSide = delivery -> Verdict.retry("451 later");
        post("waiting");
        work();
        kafka.skipToEnd("retry-1", 0);
        assertThat(worker.audit()).isOne();
        kafka.committed.clear();
        kafka.create("retry-0");
        assertThat(worker.audit()).as("it waits in its first place").isZero();

        kafka.create("retry-1");

        assertThat(worker.audit()).isOne();
    }

    @Test
    void aRetryThatAnOffsetWasMovedPastIsSent() {
        worker.otherSide = delivery -> Verdict.retry("451 later");
        post("waiting");
        work();
        assertThat(worker.audit()).isZero();
        kafka.skipToEnd("retry-1", 0);
        restart();

        assertThat(worker.audit()).isOne();
        assertThat(work()).containsExactly("waiting");
        assertThat(worker.tried.get(0).soFar().history().count())
                .as("its history goes on")
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostTailIsReportedAndThePostsThatTookItsOffsetsAreSent(boolean auditedBefore) {
        post("kept", "lost", "lost too");
        work();
        if (auditedBefore) {
            worker.audit();
        }
        kafka.cutTail("submissions", 0, 2);
        time.advance(Duration.ofSeconds(5));
        post("new 1", "new 2", "new 3");
        restart();

        assertThat(work()).containsExactly("new 3");
        assertThat(worker.audit()).isEqualTo(2);
        assertThat(work()).containsExactly("new 1", "new 2");
        assertThat(lostTopics()).containsExactly("submissions");

        assertThat(RecordsLost.dismiss(worker.clients.tables(), worker.writer)).isTrue();
        post("later");
        work();
        assertThat(worker.audit()).isZero();
        assertThat(lostTopics()).as("the same loss is not reported again").isEmpty();
    }

    @Test
    void aLogThatIsShorterThanItsOffsetIsNotReadAgainFromItsStart() {
        post("kept", "lost");
        work();
        kafka.cutTail("submissions", 0, 1);
        restart();
        post("new");

        assertThat(work()).containsExactly("new");
        assertThat(worker.audit()).isZero();
        assertThat(lostTopics()).containsExactly("submissions");
    }

    @Test
    void losingEveryOutcomeRepeatsNoMailThatTheAuditHasSeenFinished() {
        post("a", "b");
        work();
        worker.audit();
        kafka.create("outcomes");

        assertThat(worker.audit()).isZero();
        assertThat(lostTopics()).containsExactly("outcomes");
        assertThat(counts().finished()).isEqualTo(2);
    }

    @Test
    void aPowerCutThatTakesTheEndsOfBothLogsRepeatsNothingThatTheAuditHasSeen() {
        post("a", "b", "lost");
        work();
        worker.audit();
        kafka.cutTail("submissions", 0, 1);
        kafka.cutTail("outcomes", 0, 3);
        time.advance(Duration.ofSeconds(5));
        post("new");
        restart();

        assertThat(counts().missingIds()).containsExactly("new");
        assertThat(worker.audit()).isOne();
        assertThat(work()).containsExactly("new");
    }

    @Test
    void whatWasRestoredAsFinishedIsNotSentThoughItHasNoOutcome() {
        post("restored");
        Bookmark restored = Bookmark.restored(new Bookmark.Finished(2, time.millis()));
        time.advance(Duration.ofSeconds(5));
        post("accepted during the restore");
        kafka.store(AuditProgress.TYPE.put(
                "mail",
                new AuditProgress(
                        time.instant(),
                        false,
                        0,
                        AuditProgress.logsOf(Map.of(new TopicPartition("submissions", 0), restored)))));
        kafka.skipToEnd("submissions", 0);

        assertThat(worker.audit()).isOne();
        assertThat(work()).containsExactly("accepted during the restore");
    }

    @Test
    void aSkippedPostDoesNotWaitForTheHistoryToBeAudited() {
        IntStream.range(0, FullAudit.WINDOW).forEach(n -> kafka.store(SUBMISSION.remove(0, "erased")));
        post("skipped");
        kafka.skipToEnd("submissions", 0);

        assertThat(new Audit(worker.clients, worker.writer, worker.meters, time).round(Channel.MAIL))
                .isTrue();
        assertThat(kafka.log("retry-0", 0)).extracting(ConsumerRecord::key).containsExactly("skipped");
    }

    @Test
    void aLogThatCannotBeReadKeepsNoOtherPartitionFromBeingAudited() {
        post("behind the damage", "last");
        kafka.store(SUBMISSION.put(1, "skipped", SteppedWorker.submission("skipped", "contact", time.instant())));
        kafka.skipToEnd("submissions", 0);
        kafka.skipToEnd("submissions", 1);
        kafka.unreadable = kafka.log("submissions", 0).get(0);

        assertThatThrownBy(worker::audit).isInstanceOf(Problem.class);
        assertThat(kafka.log("retry-0", 1)).hasSize(1);
    }

    @Test
    void aRetryThatWasLostWhileTheWorkerHadReadAheadGoesOnce() {
        worker.otherSide = delivery -> Verdict.retry("451 later");
        post("a");
        work();
        time.advance(SteppedWorker.FIRST_DELAY);
        work();
        worker.otherSide = delivery -> SteppedWorker.SENT;
        worker.audit();
        kafka.cutTail("retry-2", 0, 1);

        assertThat(worker.audit()).isOne();
        worker.step();
        assertThat(worker.clients.member.closed())
                .as("it has let go of what it had read")
                .isTrue();
        assertThat(work()).containsExactly("a");
        time.advance(Duration.ofHours(1));
        assertThat(work()).isEmpty();
    }

    @Test
    void aReplayWhoseRecordWasLostIsSentAndADeadLetterIsLeftAlone() {
        worker.otherSide = delivery -> Verdict.giveUp("550 no");
        post("replayed", "dead", "discarded");
        work();
        worker.audit();
        DeadLetters letters = new DeadLetters(worker.clients);
        DeadLetterActions actions = new DeadLetterActions(letters, worker.writer, time);
        actions.discard(letters.find(Selection.of("discarded")), done -> {});
        actions.replay(letters.find(Selection.of("replayed")), done -> {});
        kafka.cutTail("retry-0", 0, 1);
        restart();

        assertThat(worker.audit()).isOne();
        assertThat(work()).containsExactly("replayed");
    }

    @Test
    void spamAndWhatWasErasedAreNotOwedButAReleaseAndAnIdPostedAgainAre() {
        Stream.of("spam", "released").forEach(id -> store(spam(id)));
        store(spam("released").released());
        post("removed", "cancelled", "posted again");
        kafka.store(SUBMISSION.remove(0, "removed"));
        kafka.store(CANCELLATION.put("cancelled", new Cancellation("cancelled", "contact", time.instant())));
        Outcome erased = Outcome.queued("posted again", "contact", Destination.OWNER, time.instant())
                .erased(time.instant());
        kafka.store(OUTCOME.put(0, erased.key(), erased));
        time.advance(Duration.ofMinutes(1));
        post("posted again");
        kafka.skipToEnd("submissions", 0);

        assertThat(counts()).isEqualTo(new FullAudit.Counts(4, 2, 0, 2, List.of("posted again", "released")));
        assertThat(worker.audit()).isEqualTo(2);
        assertThat(work()).containsExactly("released", "posted again");
    }

    @Test
    void anUnfinishedRestoreIsNotAudited() {
        post("its outcome is yet to come");
        kafka.skipToEnd("submissions", 0);
        kafka.store(RESTORE.put(RecordType.ONLY, new UnfinishedRestore("archive")));

        assertThat(worker.audit()).isZero();
        assertThat(AuditProgress.of(Channel.MAIL, worker.clients.tables())).isEqualTo(AuditProgress.NONE);
    }

    @Test
    void aDeliveryThatJumpsTheLineDoesNotGoAgainWhenItsOwnTurnComes() {
        worker.otherSide = delivery -> Verdict.waitInTier("held", time.instant().plus(Duration.ofHours(1)));
        post("a");
        work();
        worker.otherSide = delivery -> SteppedWorker.SENT;
        StoredDelivery waiting = RecordTypes.retry(Channel.MAIL, 2)
                .read(kafka.log("retry-2", 0).get(0).value())
                .orElseThrow();
        try (TopicReader reader = new TopicReader(worker.clients)) {
            kafka.store(Lines.of(Channel.MAIL, worker.clients, reader).jumpTheLine((Delivery) waiting, 0));
        }
        assertThat(work()).containsExactly("a");

        assertThat(kafka.outcomes()
                        .reduce((earlier, later) -> later)
                        .orElseThrow()
                        .trail())
                .as("what keeps the outcome in memory, however long the retry waits")
                .containsEntry("retry-2", 0L);
        time.advance(Duration.ofHours(1));
        restart();
        assertThat(work()).isEmpty();
    }

    @Test
    void aRoundReadsTheNewRecordsAndNotTheHistoryAndAnIdleRoundWritesNothing() {
        for (int n = 0; n < 3_000; n++) {
            post("old " + n);
            Outcome sent = Outcome.queued("old " + n, "contact", Destination.OWNER, time.instant())
                    .then(State.SENT, time.instant(), History.NONE, null, null);
            kafka.store(OUTCOME.put(0, sent.key(), sent));
        }
        kafka.committed.put(new TopicPartition("submissions", 0), new Checkpoint(3_000, null).at(3_000));
        worker.audit();
        post("new");
        work();

        kafka.recordsRead.set(0);
        assertThat(worker.audit()).isZero();
        assertThat(kafka.recordsRead).hasValueLessThan(300);

        int written = kafka.log("workers", 0).size();
        worker.audit();
        assertThat(kafka.log("workers", 0)).hasSize(written);
    }

    private void restart() {
        worker = new SteppedWorker(kafka, time);
        worker.own(0);
    }

    /** Until the offsets are committed. */
    private List<String> work() {
        int before = worker.tried.size();
        worker.step();
        worker.own(0).work();
        time.advance(Duration.ofMillis(500));
        worker.step();
        return worker.tried.stream()
                .skip(before)
                .map(delivery -> delivery.submission().id())
                .toList();
    }

    private void post(String... ids) {
        Stream.of(ids).forEach(id -> store(SteppedWorker.submission(id, "contact", time.instant())));
    }

    private Submission spam(String id) {
        return TestPosts.submission(
                id,
                "contact",
                time.instant(),
                List.of(),
                List.of(),
                Submission.Hints.NONE,
                List.of(Destination.OWNER),
                List.of(),
                false,
                "a honeypot");
    }

    private void store(Submission submission) {
        kafka.store(SUBMISSION.put(0, submission.id(), submission));
    }

    private FullAudit.Counts counts() {
        return FullAudit.of(worker.clients, time);
    }

    private List<String> lostTopics() {
        return RecordsLost.latest(worker.clients.tables())
                .filter(lost -> lost.trouble().isPresent())
                .map(RecordsLost::topics)
                .orElse(List.of());
    }
}
