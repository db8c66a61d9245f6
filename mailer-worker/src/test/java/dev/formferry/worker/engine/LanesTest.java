package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.LaneCheckpoint;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The engine at its usual sizes, with backlogs that are deeper than its memory. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LanesTest {

    private static final int MOST_PASSING = 20;
    private static final List<Destination> WITH_REPLY = List.of(Destination.OWNER, Destination.AUTO_REPLY);

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private SteppedWorker worker = newWorker();
    private int posts;

    @ParameterizedTest
    @CsvSource({"1,1000", "50,2000", "300,1500", "2000,6000"})
    void aQuietFormPassesFloods(int floods, int backlog) {
        worker.own(0, 1);
        flood(floods, backlog);
        send(30);

        assertThat(sentBefore(post("quiet"))).isLessThan(3);
    }

    @ParameterizedTest
    @CsvSource({"1,1000,true", "1,1000,false", "50,2000,true", "2000,6000,true", "2000,6000,false"})
    void aQuietFormPassesFloodsAfterARestart(int floods, int backlog, boolean postedWhileRunning) {
        worker.paused.add("");
        worker.own(0, 1);
        flood(floods, backlog);
        String quiet = post("quiet");
        if (postedWhileRunning) {
            settle();
        }

        worker = newWorker().own(0, 1);

        assertThat(sentBefore(quiet)).isLessThan(MOST_PASSING);
    }

    @Test
    void eachMailOfAQuietFormPassesWhereverInTheFloodItLies() {
        String last = "";
        for (int mail = 0; mail < 5; mail++) {
            flood(30, 600);
            last = post("quiet");
        }
        worker.paused.add("");
        worker.own(0, 1);
        settle();

        worker = newWorker().own(0, 1);
        send(MOST_PASSING);

        assertThat(sentOf("quiet")).hasSize(5).contains(last);
    }

    @Test
    void aQuietFormsMailThatWasATrialDuringAnOutageIsAmongTheFirstAfterIt() {
        worker.own(0, 1).otherSide = delivery -> Verdict.waitInQueue("421 closing");
        flood(3, 1000);
        send(200);
        String quiet = post("quiet");
        send(200);
        assertThat(sentOf("quiet")).as("its trials").isNotEmpty();

        worker.otherSide = delivery -> SteppedWorker.SENT;

        assertThat(sentBefore(quiet)).isLessThan(3);
    }

    @Test
    void aQuietFormGetsItsMailOnTheFirstDayThatAFloodLeavesAnyQuota() {
        AtomicInteger quota = new AtomicInteger(100);
        worker.own(0, 1).turns = sentBack -> quota.get() > 0 ? Turn.GRANTED : new Turn(Duration.ofHours(1));
        worker.otherSide = delivery -> {
            quota.decrementAndGet();
            return SteppedWorker.SENT;
        };
        flood(1, 500);
        assertThat(worker.work()).hasSize(100);
        String quiet = post("quiet");
        worker.work();

        time.advance(Duration.ofDays(1));
        quota.set(100);

        assertThat(worker.work()).hasSize(100).startsWith(quiet);
    }

    @Test
    void floodsTakeTurnsWhereverTheyLieAndAllOfThemIsSentOnce() {
        Stream.of("first", "second", "third")
                .forEach(form -> IntStream.range(0, 600).forEach(n -> post(form)));
        worker.own(0, 1);

        send(900);
        Stream.of("first", "second", "third")
                .forEach(form -> assertThat(sentOf(form)).hasSizeBetween(295, 305));

        worker.work();
        assertThat(worker.tried)
                .extracting(delivery -> delivery.submission().id())
                .hasSize(1800)
                .doesNotHaveDuplicates();
    }

    @Test
    void quietFormsThatKeepTheRelayBusyDoNotStarveAFlood() {
        flood(1, 500);
        worker.own(0, 1);
        for (int turn = 0; turn < 80; turn++) {
            post("quiet" + turn % 2);
            send(1);
        }

        assertThat(sentOf("flood0")).hasSizeGreaterThanOrEqualTo(3);
    }

    @Test
    void theOwnersMailGoesBeforeAutoReplies() {
        IntStream.range(0, 500).forEach(n -> post("contact", WITH_REPLY));

        worker.own(0, 1).work();

        assertThat(worker.tried).hasSize(1000);
        assertThat(worker.tried.subList(0, 500))
                .allMatch(delivery -> delivery.destination().equals(Destination.OWNER));
    }

    @Test
    void anotherFormsFloodDelaysAnAutoReplyOnlyByAFewTurns() {
        flood(1, 500);
        worker.own(0, 1);
        post("quiet", WITH_REPLY);

        send(MOST_PASSING);

        assertThat(sentOf("quiet")).hasSize(2);
    }

    @Test
    void aRetryPassesAnotherFormsFloodOfRetries() {
        worker.otherSide = delivery -> Verdict.retry("452 mailbox full");
        flood(1, 600);
        worker.own(0, 1).work();
        String quiet = post("quiet");
        worker.work();

        time.advance(SteppedWorker.FIRST_DELAY);

        assertThat(sentBefore(quiet)).isLessThan(3);
    }

    @Test
    void aRelayThatIsDownHoldsUpOnlyItsOwnFormsAndCostsNeitherMemoryNorALongTakeover() {
        worker.outlets.put("orders", "bakery");
        IntStream.range(0, 400).forEach(n -> post("orders"));
        // The relay fails in the middle of its work, so a later mail has overtaken the first.
        worker.own(0, 1).otherSide =
                delivery -> worker.tried.size() == 1 ? Verdict.waitInQueue("421 closing") : SteppedWorker.SENT;
        send(3);
        worker.paused.add("bakery");
        SteppedWorker.UnderWay last = null;
        for (int round = 0; round < 40; round++) {
            flood(1, 100);
            worker.step();
            last = worker.begin().orElseThrow();
            worker.finish(last);
            worker.work();
            time.advance(Duration.ofSeconds(3));
        }
        settle();
        assertThat(sentOf("flood0")).hasSize(4000);
        assertThat(last.job().cursor().partition().outcomes().size()).isLessThan(400);
        assertThat(waitingByTheCommits()).isEqualTo(398);

        kafka.recordsRead.set(0);
        SteppedWorker next = newWorker();
        next.outlets.putAll(worker.outlets);

        assertThat(next.own(0, 1).work()).hasSize(398).doesNotHaveDuplicates();
        assertThat(kafka.recordsRead).as("of 8,400 posts and outcomes").hasValueLessThan(2500);
    }

    @Test
    void anErasureInABacklogDoesNotMakeAnotherFormsMailPartOfIt() {
        worker.outlets.put("flood0", "bakery");
        worker.paused.add("bakery");
        flood(1, 900);
        String erased = post("flood0");
        flood(1, 599);
        String quiet = post("quiet");
        flood(1, 100);
        assertThat(worker.own(0, 1).work()).containsExactly(quiet);
        settle();
        settle();

        kafka.compacted.add(erased);
        worker.paused.clear();

        assertThat(worker.work()).hasSize(1599).doesNotContain(erased, quiet);
    }

    @Test
    void aFormsWaitingMailFollowsItToAnotherRelay() {
        worker.outlets.put("orders", "bakery");
        worker.paused.add("bakery");
        IntStream.range(0, 300).forEach(n -> post("orders"));
        assertThat(worker.own(0, 1).work()).isEmpty();

        worker.outlets.clear();
        time.advance(Duration.ofSeconds(1));

        assertThat(worker.work()).hasSize(300);
    }

    @Test
    void aCheckpointIsNotTrustedForALogThatHasLostItsEndAndGrownAgain() {
        worker.outlets.put("orders", "bakery");
        worker.paused.add("bakery");
        IntStream.range(0, 1200).forEach(n -> post("orders"));
        worker.own(0, 1);
        settle();
        assertThat(kafka.all(LaneCheckpoint.TYPE)).hasSize(2);

        IntStream.range(0, MockKafka.PARTITIONS).forEach(partition -> kafka.cutTail("submissions", partition, 5));
        IntStream.range(0, 12).forEach(n -> post("contact"));
        worker = newWorker();
        worker.outlets.put("orders", "bakery");
        worker.paused.add("bakery");

        assertThat(worker.own(0, 1).work()).hasSize(12);
    }

    @Test
    void theAuditLeavesALaneThatWaitsAloneAndFindsItWhenItsOffsetIsMoved() {
        worker.outlets.put("orders", "bakery");
        worker.paused.add("bakery");
        IntStream.range(0, 1200).forEach(n -> post(n % 4 == 0 ? "orders" : "contact"));
        worker.own(0, 1).work();
        settle();
        assertThat(worker.audit()).isZero();

        IntStream.range(0, MockKafka.PARTITIONS).forEach(partition -> kafka.skipToEnd("submissions", partition));
        worker = newWorker().own(0, 1);

        assertThat(worker.audit()).isEqualTo(300);
        assertThat(worker.work()).hasSize(300);
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 2000})
    void manyLanesShareTheirReadings(int forms) {
        Random random = new Random(7);
        IntStream.range(0, 9000).forEach(n -> post("form" + random.nextInt(forms)));

        assertThat(worker.own(0, 1).work()).hasSize(9000);
        assertThat(kafka.recordsRead).hasValueLessThan(9000 * 6);
    }

    private SteppedWorker newWorker() {
        return new SteppedWorker(kafka, time);
    }

    private void flood(int forms, int count) {
        IntStream.range(0, count).forEach(n -> post("flood" + n % forms));
    }

    private String post(String form) {
        return post(form, List.of(Destination.OWNER));
    }

    private String post(String form, List<Destination> destinations) {
        String id = "post" + posts++;
        time.advance(Duration.ofMillis(1));
        kafka.store(SUBMISSION.put(
                posts / 3 % MockKafka.PARTITIONS,
                id,
                SteppedWorker.submission(id, form, time.instant(), destinations)));
        return id;
    }

    /** Lets the worker read and commit. */
    private void settle() {
        for (int step = 0; step < 3; step++) {
            time.advance(Duration.ofSeconds(1));
            worker.step();
        }
    }

    private void send(int mails) {
        int wanted = worker.tried.size() + mails;
        for (int step = 0; worker.tried.size() < wanted; step++) {
            assertThat(step).as("steps").isLessThan(mails + 100);
            worker.step();
            worker.begin().ifPresent(worker::finish);
        }
    }

    /** Sends until this submission is tried, and returns how many others were tried first. */
    private int sentBefore(String id) {
        int others = -1;
        do {
            send(1);
            others++;
        } while (!worker.tried.get(worker.tried.size() - 1).submission().id().equals(id));
        return others;
    }

    private List<String> sentOf(String form) {
        return worker.tried.stream()
                .map(Delivery::submission)
                .filter(one -> one.form().equals(form))
                .map(Submission::id)
                .toList();
    }

    private long waitingByTheCommits() {
        return IntStream.range(0, MockKafka.PARTITIONS)
                .mapToLong(partition -> {
                    OffsetAndMetadata commit = kafka.committed.get(new TopicPartition("submissions", partition));
                    return kafka.log("submissions", partition).size()
                            - commit.offset()
                            - Checkpoint.of(commit).finishedAhead();
                })
                .sum();
    }
}
