package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.CORRECTION;
import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static dev.formferry.storage.records.RecordTypes.RESTORE;
import static dev.formferry.storage.records.RecordTypes.RETRY_REQUEST;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Correction;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.Notice;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.RetryRequest;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.UnfinishedRestore;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EngineTest {
    private final Queue<Runnable> duringSleeps = new ArrayDeque<>();
    private final SettableTime time = new SettableTime() {
        @Override
        public void sleep(Duration pause) {
            super.sleep(pause);
            Optional.ofNullable(duringSleeps.poll()).ifPresent(Runnable::run);
        }
    };
    private final MockKafka kafka = new MockKafka(time);
    private final SteppedWorker worker = newWorker();

    @Test
    void anOffsetMovesOnlyPastWhatIsRecorded() {
        post("slow", "quick");
        worker.own(0);
        SteppedWorker.UnderWay slow = worker.begin().orElseThrow();

        assertThat(worker.work()).containsExactly("quick");
        assertThat(committedAfterAMoment("submissions")).isZero();
        worker.finish(slow);
        assertThat(committedAfterAMoment("submissions")).isEqualTo(2);
        assertThat(List.of(stateOf("slow"), stateOf("quick"))).containsOnly(State.SENT);
    }

    @Test
    void aRebalanceWaitsForTheMailOnTheWireAndHandsOverTheRest() throws Exception {
        post("on the wire", "queued");
        worker.own(0);
        SteppedWorker.UnderWay sending = worker.begin().orElseThrow();
        Thread feeder = new Thread(() -> worker.own(1));

        feeder.start();
        Awaitility.await().until(() -> feeder.getState() == Thread.State.WAITING || !feeder.isAlive());
        assertThat(feeder.isAlive()).as("the rebalance is still waiting").isTrue();
        assertThat(worker.engine.isFinishingWork()).isTrue();
        assertThat(worker.begin())
                .as("no further mail of that partition starts")
                .isEmpty();
        worker.finish(sending);
        feeder.join();

        assertThat(kafka.committed("submissions", 0)).isEqualTo(1);
        assertThat(worker.leadership.isHeld()).isFalse();
        assertThat(worker.engine.isFinishingWork()).isFalse();
        assertThat(newWorker().own(0).work()).containsExactly("queued");
    }

    @Test
    void aWorkerThatCrashedHasOnlyItsUnrecordedMailRepeated() {
        post("unrecorded", "recorded", "untried");
        worker.own(0).begin();
        worker.finish(worker.begin().orElseThrow());
        committedAfterAMoment("submissions");

        assertThat(newWorker().own(0).work()).containsExactly("unrecorded", "untried");
    }

    @Test
    void noMailStartsOnALeaseThatHasRunOutUntilKafkaRenewsIt() {
        post("a");
        worker.own(0);

        time.advance(Duration.ofSeconds(5));

        assertThat(worker.begin()).isEmpty();
        assertThat(worker.work()).containsExactly("a");
    }

    @Test
    void aFrozenWorkerWakesToFindItsQueueAnothers() {
        post("a", "b");
        worker.own(0);
        time.advance(Duration.ofSeconds(9));
        worker.clients.member.expelled = true;

        assertThat(newWorker().own(0).work()).containsExactly("a", "b");
        assertThat(worker.begin()).isEmpty();
        assertThat(worker.work()).isEmpty();
    }

    @Test
    void anOutcomeThatCannotBeWrittenHoldsItsOffsetAndIsNotSentAgain() {
        post("a");
        SteppedWorker.UnderWay sent = worker.own(0).begin().orElseThrow();
        worker.clients.producer.sendException = new TopicAuthorizationException("denied");
        List<Long> meanwhile = new ArrayList<>();
        IntStream.range(0, 30)
                .forEach(n -> duringSleeps.add(() -> meanwhile.add(committedAfterAMoment("submissions"))));
        duringSleeps.add(() -> worker.clients.producer.sendException = null);

        worker.finish(sent);

        assertThat(meanwhile).hasSize(30).containsOnly(0L);
        assertThat(stateOf("a")).isEqualTo(State.SENT);
        assertThat(worker.work()).isEmpty();
        assertThat(committedAfterAMoment("submissions")).isEqualTo(1);
    }

    @Test
    void aWorkerThatStopsBeforeKafkaTakesTheOutcomeLeavesTheMailOwed() {
        post("a");
        SteppedWorker.UnderWay sent = worker.own(0).begin().orElseThrow();
        worker.clients.producer.sendException = new TopicAuthorizationException("denied");
        Stopwatch stopping = time.stopwatch();

        worker.writer.beginStopping();
        worker.finish(sent);
        worker.engine.close();

        assertThat(stopping.elapsed()).isEqualTo(Duration.ofSeconds(10));
        assertThat(newWorker().own(0).work()).containsExactly("a");
    }

    @Test
    void retriesFallDueByTheirOwnDelaysAndNotInTheOrderOfTheirFailures() {
        worker.otherSide = delivery -> Verdict.retry("451 later");
        post("twice");
        worker.own(0).work();
        assertThat(after(SteppedWorker.FIRST_DELAY)).containsExactly("twice");
        post("once");
        worker.work();
        worker.otherSide = delivery -> SteppedWorker.SENT;

        assertThat(after(SteppedWorker.FIRST_DELAY.minusMillis(1))).isEmpty();
        assertThat(after(Duration.ofMillis(1))).containsExactly("once");
        assertThat(committedAfterAMoment("retry-1")).isEqualTo(2);
        assertThat(kafka.committed("retry-2", 0))
                .as("the earlier failure still waits")
                .isZero();
        assertThat(after(SteppedWorker.SECOND_DELAY)).containsExactly("twice");
    }

    @Test
    void aRetryGoesAtOnceWhenAnOperatorAsksOrWhenTheClockWasSetBack() {
        worker.otherSide = delivery -> Verdict.retry("451 later");
        post("a");
        worker.own(0).work();
        time.advance(Duration.ofSeconds(1));
        worker.otherSide = delivery -> {
            time.advance(Duration.ofMillis(1));
            return Verdict.retry("451 later");
        };

        kafka.store(RETRY_REQUEST.put(RecordType.ONLY, new RetryRequest(time.instant())));
        assertThat(worker.work()).containsExactly("a");
        time.correct(Duration.ofHours(-2));
        assertThat(worker.work()).containsExactly("a");
    }

    @Test
    void aPausedDestinationWaitsInTheTiersWhileAHealthyOneFlows() {
        Instant until = time.instant().plus(Duration.ofMinutes(15));
        worker.otherSide = delivery ->
                delivery.submission().form().equals("paused") && time.instant().isBefore(until)
                        ? Verdict.waitInTier("it asked for time", until)
                        : SteppedWorker.SENT;
        IntStream.range(0, 200).forEach(n -> store(SteppedWorker.submission("paused " + n, "paused", time.instant())));
        post("healthy");

        worker.own(0).work();

        assertThat(stateOf("healthy")).isEqualTo(State.SENT);
        assertThat(committedAfterAMoment("submissions")).isEqualTo(201);
        assertThat(kafka.log("retry-2", 0))
                .as("the longest delay that does not overshoot")
                .hasSize(200);
        assertThat(after(Duration.ofMinutes(15))).hasSize(200);
        assertThat(kafka.outcomes().filter(outcome -> outcome.state() == State.SENT))
                .hasSize(201)
                .as("waiting is no attempt")
                .allMatch(outcome -> outcome.history().count() == 1);
    }

    @Test
    void aDestinationThatHangsDoesNotTakeEverySender() {
        IntStream.range(0, 10).forEach(n -> store(SteppedWorker.submission("hanging " + n, "hanging", time.instant())));
        post("healthy");
        worker.own(0);

        List<SteppedWorker.UnderWay> underWay = IntStream.range(0, 11)
                .boxed()
                .flatMap(n -> worker.begin().stream())
                .toList();

        assertThat(worker.tried)
                .extracting(delivery -> delivery.submission().id())
                .containsExactly("healthy", "hanging 0", "hanging 1", "hanging 2");
        underWay.forEach(worker::finish);
        assertThat(worker.work()).hasSize(7);
    }

    @Test
    void aMailThatTheRelaySentBackCountsNoAttemptAndHoldsUpNoNewMail() {
        worker.otherSide = delivery -> Verdict.waitInQueue("421 closing");
        worker.turns = sentBack -> sentBack ? new Turn(Duration.ofSeconds(1)) : Turn.GRANTED;
        post("first", "second");

        assertThat(worker.own(0).work()).containsExactly("first", "second");
        assertThat(kafka.outcomes()).isEmpty();
        assertThat(committedAfterAMoment("submissions")).isZero();
        worker.otherSide = delivery -> SteppedWorker.SENT;
        worker.turns = sentBack -> Turn.GRANTED;
        assertThat(worker.work()).containsExactly("first", "second");
    }

    @Test
    void whatWasErasedIsNotSentAndWhatWasCorrectedIsSentAsCorrected() {
        post("erased", "corrected");
        time.advance(Duration.ofMinutes(1));
        worker.own(0);

        kafka.store(CANCELLATION.put("erased", new Cancellation("erased", "contact", time.instant())));
        kafka.store(CORRECTION.put(
                "corrected", new Correction(List.of(Field.of("message", "Mended")), null, List.of(), List.of())));

        assertThat(worker.work()).containsExactly("corrected");
        assertThat(worker.tried.get(0).submission().fields()).containsExactly(Field.of("message", "Mended"));
        assertThat(stateOf("erased")).isEqualTo(State.ERASED);
    }

    @Test
    void anUnreadableRecordAndAFaultOfOursBecomeDeadLettersAndStopNothing() {
        worker.otherSide = delivery -> {
            throw new IllegalStateException("a bug");
        };
        kafka.store(SUBMISSION.putBytes(0, "key", "garbage".getBytes(UTF_8)));
        post("a");

        worker.own(0).work();

        assertThat(kafka.log("dead", 0))
                .extracting(record -> DEAD_LETTER
                        .read(record.value())
                        .orElseThrow()
                        .soFar()
                        .history()
                        .lastAnswer())
                .containsExactly("The record is not JSON", "a fault in Formferry: java.lang.IllegalStateException");
        assertThat(committedAfterAMoment("submissions")).isEqualTo(2);
    }

    @Test
    void aRetryWhoseTopicWasDeletedComesBack() {
        worker.otherSide = delivery ->
                delivery.submission().id().equals("waiting") ? Verdict.retry("451 later") : SteppedWorker.SENT;
        post("waiting", "sent");
        worker.own(0).work();
        worker.otherSide = delivery -> SteppedWorker.SENT;

        kafka.create("retry-1");
        worker.step();

        assertThat(worker.clients.member.closed()).as("it has left the group").isTrue();
        assertThat(worker.own(0).audit()).isOne();
        assertThat(worker.work()).containsExactly("waiting");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReplayThatIsReadLateDoesNotRepeatWhatHasGoneMeanwhile(boolean byAnotherWorker) {
        // More replays than the queue has room for stand before it.
        IntStream.range(0, 300)
                .forEach(n -> replay(SteppedWorker.submission("replay " + n, "contact", time.instant())));
        post("a");
        replay(SteppedWorker.submission("a", "contact", time.instant()));
        worker.own(0);
        while (kafka.outcomes().noneMatch(outcome -> outcome.id().equals("a"))) {
            worker.begin().ifPresent(worker::finish);
        }
        time.advance(Duration.ofSeconds(5));
        assertThat(committedAfterAMoment("submissions")).isOne();

        assertThat((byAnotherWorker ? newWorker().own(0) : worker).work())
                .contains("replay 299")
                .doesNotContain("a");
    }

    @Test
    void aReplayThatCrossesTheOutcomeRepeatsNothing() {
        post("a");
        worker.own(0).work();
        committedAfterAMoment("submissions");
        replay(SteppedWorker.submission("a", "contact", time.instant()));

        assertThat(worker.work()).isEmpty();
    }

    @Test
    void troubleWithKafkaEndsTheMembershipAndTheNextOneRepeatsNothing() {
        post("before");
        worker.own(0).work();
        worker.kafkaIsUp = false;
        worker.clients.member.setPollException(new KafkaException("broken"));

        assertThat(worker.step()).isEqualTo(Duration.ofSeconds(2));
        post("after");
        assertThat(worker.work()).isEmpty();
        worker.kafkaIsUp = true;
        assertThat(worker.own(0).work()).containsExactly("after");
    }

    @Test
    void nothingIsSentWhileARestoreIsUnfinished() {
        post("a");
        worker.own(0);

        kafka.store(RESTORE.put(RecordType.ONLY, new UnfinishedRestore("archive")));
        assertThat(worker.work()).isEmpty();
        assertThat(worker.clients.member.closed()).isTrue();
        kafka.store(RESTORE.remove(RecordType.ONLY));
        assertThat(worker.own(0).work()).containsExactly("a");
    }

    @Test
    void sendingThreadsComeWithTheJobsAndGoWhenIdle() {
        Set<Thread> senders = ConcurrentHashMap.newKeySet();
        CountDownLatch allThree = new CountDownLatch(3);
        worker.otherSide = delivery -> {
            senders.add(Thread.currentThread());
            allThree.countDown();
            Awaitility.await().until(() -> allThree.getCount() == 0);
            return SteppedWorker.SENT;
        };
        post("a", "b", "c");
        worker.own(0);

        worker.engine.senders.resize();
        Awaitility.await().until(() -> kafka.outcomes().count() == 3);

        assertThat(senders).hasSize(3);
        Awaitility.await().until(() -> {
            time.advance(Duration.ofMinutes(1));
            worker.wakeSenders();
            return senders.stream().noneMatch(Thread::isAlive);
        });
    }

    @Test
    void onlyTheWorkerWithTheFirstPartitionHasTheLeadersWorkAndNotWhatItsForerunnerDid() {
        Notice notice = new Notice(List.of("owner@example.com"), "Subject", "Text", time.instant());
        Table<Notice> notices = worker.clients.tables().of(NOTICE);
        Stream.of("done", "open").forEach(key -> kafka.store(NOTICE.put(key, notice)));

        assertThat(worker.own(1).leadership.workIn(notices)).isEmpty();
        worker.own(0, 1);
        kafka.store(NOTICE.remove("done"));
        assertThat(worker.leadership.workIn(notices)).containsOnlyKeys("open");
    }

    private SteppedWorker newWorker() {
        return new SteppedWorker(kafka, time);
    }

    private void post(String... ids) {
        Stream.of(ids).forEach(id -> store(SteppedWorker.submission(id, "contact", time.instant())));
    }

    private void store(Submission submission) {
        kafka.store(SUBMISSION.put(0, submission.id(), submission));
    }

    private List<String> after(Duration wait) {
        time.advance(wait);
        return worker.work();
    }

    private long committedAfterAMoment(String topic) {
        time.advance(Duration.ofMillis(500));
        worker.step();
        return kafka.committed(topic, 0);
    }

    private State stateOf(String id) {
        return kafka.outcomes()
                .filter(outcome -> outcome.id().equals(id))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .state();
    }

    private void replay(Submission submission) {
        kafka.store(RecordTypes.retry(Channel.MAIL, Topics.REPLAY_TIER)
                .put(
                        0,
                        submission.id(),
                        new Delivery(submission, submission.deliveries().get(0))));
    }
}
