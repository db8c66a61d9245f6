package dev.formferry.worker.engine;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.spam.SpamMark;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Posts, floods, marks, answers, outages, crashes, freezes and rebalances in a random order, with the promise checked at every step.
 * Three forms use two relays, and the engine is so small that lanes fall behind and write checkpoints all the time.
 */
class EngineSimulationTest {
    private static final int STEPS = 400;
    private static final Sizes TINY = new Sizes(24 * 1024, 1024, 4);
    private static final List<String> FORMS = List.of("contact", "jobs", "orders");
    private static final List<String> RELAYS = List.of("", "bakery");
    private static final List<String> LINES = List.of("submissions", "retry-0", "retry-1", "retry-2");

    @Property(seed = "20301", tries = 100, shrinking = ShrinkingMode.OFF)
    void nothingIsSkippedNothingFinishedIsRepeatedAndAllIsSentInTheEnd(@ForAll long seed) {
        Simulation simulation = new Simulation(new Random(seed));
        for (int step = 0; step < STEPS; step++) {
            simulation.doSomething();
        }
        simulation.heal();
    }

    @Property(seed = "20302", tries = 40, shrinking = ShrinkingMode.OFF)
    void theAuditSendsWhatMovedOffsetsAndLostRetriesSkipAndNothingElse(@ForAll long seed) {
        Simulation simulation = new Simulation(new Random(seed));
        for (int step = 1; step <= STEPS; step++) {
            simulation.doSomething();
            if (step % 50 == 0) {
                simulation.damageALine();
            }
        }
        simulation.heal();
    }

    /** A process ends in the middle of whatever it was doing. */
    private static final class Crash extends Error {}

    private static final class Simulation {
        private final Random random;
        private final SettableTime time = new SettableTime();
        private final MockKafka kafka = new MockKafka(time);
        private final Map<SteppedWorker, List<SteppedWorker.UnderWay>> workers = new LinkedHashMap<>();
        /** As the group's coordinator sees it. */
        private final Map<Integer, SteppedWorker> owners = new HashMap<>();

        private final Map<String, Integer> partitions = new HashMap<>();
        private final Set<String> owed = new HashSet<>();
        private final Set<String> marked = new TreeSet<>();
        private final Set<String> down = new HashSet<>();
        private final Map<String, String> relays = new HashMap<>(Map.of("orders", "bakery"));
        private final Map<String, Integer> copies = new HashMap<>();
        /** Under way at a crash or a freeze: the only ones that the guarantee allows to repeat. */
        private final Set<String> interrupted = new HashSet<>();

        private final IdentityHashMap<ConsumerRecord<String, byte[]>, List<Outcome>> parsed = new IdentityHashMap<>();
        private final Map<SteppedWorker, Optional<RecordsLost>> lossesSeen = new HashMap<>();
        private boolean healed;
        private boolean damaged;

        /** A frozen worker's outcome can replace a later one, and the audit then sends that delivery again. */
        private boolean mayRecordLate;

        Simulation(Random random) {
            this.random = random;
            kafka.afterEachCommit = this::assertNoOffsetIsPastUnfinishedWork;
            kafka.create(MockKafka.TOPICS.marks());
            startWorker();
            startWorker();
        }

        void doSomething() {
            SteppedWorker worker = pick(List.copyOf(workers.keySet()));
            int dice = random.nextInt(100);
            if (dice < 5) {
                post(pick(FORMS));
            } else if (dice < 6) {
                String form = pick(FORMS);
                IntStream.range(0, 8).forEach(n -> post(form));
            } else if (dice < 8) {
                changeARelay();
            } else if (dice < 9) {
                markOrUnmark();
            } else if (dice < 33) {
                step(worker);
            } else if (dice < 58) {
                worker.begin(pick(RELAYS)).ifPresent(workers.get(worker)::add);
            } else if (dice < 76) {
                finishOne(worker);
            } else if (dice < 78) {
                assertThat(worker.audit() == 0 || damaged || mayRecordLate)
                        .as("nothing is missing unless a line was damaged")
                        .isTrue();
            } else if (dice < 88) {
                time.advance(pick(List.of(
                        Duration.ofMillis(600),
                        Duration.ofMillis(600),
                        SteppedWorker.FIRST_DELAY,
                        SteppedWorker.SECOND_DELAY)));
            } else if (dice < 94) {
                move(random.nextInt(MockKafka.PARTITIONS), worker);
            } else if (dice < 96) {
                crash(worker);
            } else if (dice < 97) {
                freeze(worker);
            } else if (dice < 99) {
                replayDeadLetters();
            } else {
                List.copyOf(workers.keySet()).forEach(this::crash);
                kafka.committed.clear();
            }
        }

        /** While no worker runs, an offset is moved to its line's end, or a retry topic is made anew. */
        void damageALine() {
            damaged = true;
            kafka.afterEachCommit = () -> {};
            List.copyOf(workers.keySet()).forEach(this::interrupt);
            workers.clear();
            String line = pick(LINES);
            if (line.equals("submissions") || random.nextBoolean()) {
                kafka.skipToEnd(line, random.nextInt(MockKafka.PARTITIONS));
            } else {
                kafka.create(line);
                kafka.committed.keySet().removeIf(partition -> partition.topic().equals(line));
            }
            startWorker();
            startWorker();
            shareOut();
        }

        /** From here on the relay takes everything, and one worker has every partition. */
        void heal() {
            healed = true;
            marked.forEach(id -> kafka.store(SpamMark.TYPE.remove(id)));
            marked.clear();
            time.advance(Duration.ofSeconds(3));
            down.clear();
            tellOfTheRelays();
            List.copyOf(workers.keySet()).forEach(this::finishAll);
            SteppedWorker worker = pick(List.copyOf(workers.keySet()));
            IntStream.range(0, MockKafka.PARTITIONS).forEach(partition -> move(partition, worker));
            worker.audit();

            rebalance(worker);
            replayDeadLetters();
            for (int round = 0; round < 3; round++) {
                worker.work();
                time.advance(SteppedWorker.SECOND_DELAY);
            }
            worker.work();

            assertThat(owed).as("everything owed is sent").allMatch(copies::containsKey);
            copies.keySet().removeAll(interrupted);
            assertThat(copies.values()).as("once").allMatch(count -> count == 1);
            for (int partition = 0; partition < MockKafka.PARTITIONS; partition++) {
                for (String topic : LINES) {
                    assertThat(kafka.committed(topic, partition))
                            .as("the end of %s", topic)
                            .isEqualTo(kafka.log(topic, partition).size());
                }
            }
        }

        private void post(String form) {
            String id = "post" + partitions.size();
            partitions.put(id, random.nextInt(MockKafka.PARTITIONS));
            List<Destination> to = form.equals("jobs")
                    ? List.of(Destination.OWNER, Destination.AUTO_REPLY)
                    : List.of(Destination.OWNER);
            Submission submission = SteppedWorker.submission(id, form, time.instant(), to);
            submission.deliveries().forEach(delivery -> owed.add(delivery.key()));
            kafka.store(SUBMISSION.put(partitions.get(id), id, submission));
        }

        private void markOrUnmark() {
            if (!marked.isEmpty() && random.nextBoolean()) {
                String id = pick(List.copyOf(marked));
                marked.remove(id);
                kafka.store(SpamMark.TYPE.put(id, new SpamMark(false, time.instant())));
            } else if (!partitions.isEmpty()) {
                String id = "post" + random.nextInt(partitions.size());
                marked.add(id);
                kafka.store(SpamMark.TYPE.put(id, new SpamMark(true, time.instant())));
            }
            // Nobody marks a post in the moment in which it arrives.
            time.advance(Duration.ofSeconds(3));
        }

        /** A relay goes down or comes back, or a form moves to a relay. */
        private void changeARelay() {
            String relay = pick(RELAYS);
            if (random.nextInt(4) == 0) {
                relays.put("contact", relay);
            } else if (!down.remove(relay) && down.isEmpty()) {
                down.add(relay);
            }
            tellOfTheRelays();
        }

        private void tellOfTheRelays() {
            for (SteppedWorker worker : workers.keySet()) {
                worker.outlets.putAll(relays);
                worker.paused.clear();
                worker.paused.addAll(down);
            }
        }

        private void startWorker() {
            SteppedWorker worker = new SteppedWorker(kafka, time, TINY);
            worker.otherSide = delivery -> answer(worker, delivery);
            workers.put(worker.own(), new ArrayList<>());
            tellOfTheRelays();
        }

        /** An assertion that fails here is an error, which the engine does not catch. */
        private Verdict answer(SteppedWorker worker, Delivery delivery) {
            String id = delivery.submission().id();
            assertThat(owners.get(partitions.get(id))).as("the owner of %s", id).isSameAs(worker);
            assertThat(!interrupted.contains(delivery.soFar().key()) && isFinished(delivery.soFar()))
                    .as("%s is tried again though finished", id)
                    .isFalse();
            assertThat(marked).as("what is marked as spam").doesNotContain(id);
            Verdict verdict = healed || random.nextInt(5) < 2
                    ? SteppedWorker.SENT
                    : pick(List.of(
                            Verdict.retry("451 later"),
                            Verdict.retry("451 later"),
                            Verdict.giveUp("550 no"),
                            Verdict.waitInTier("held", null),
                            Verdict.waitInQueue("421 closing")));
            if (verdict.is(Verdict.Kind.SENT)) {
                copies.merge(delivery.soFar().key(), 1, Integer::sum);
            }
            return verdict;
        }

        private void step(SteppedWorker worker) {
            // A worker that loses partitions waits for its senders, which here have no threads of their own.
            if (worker.clients.member.expelled) {
                finishAll(worker);
            }
            if (hasUnseenLoss(worker)) {
                rebalance(worker);
            }
            worker.step();
        }

        private boolean hasUnseenLoss(SteppedWorker worker) {
            Optional<RecordsLost> loss = RecordsLost.latest(worker.clients.tables());
            return !loss.equals(lossesSeen.getOrDefault(worker, Optional.empty()));
        }

        private void finishOne(SteppedWorker worker) {
            List<SteppedWorker.UnderWay> underWay = workers.get(worker);
            if (underWay.isEmpty()) {
                return;
            }
            SteppedWorker.UnderWay job = pick(underWay);
            worker.clients.producer.beforeEachWrite = () -> {
                if (random.nextInt(25) == 0) {
                    throw new Crash();
                }
            };
            try {
                worker.finish(job);
                underWay.remove(job);
            } catch (Crash betweenTwoWrites) {
                crash(worker);
            }
            worker.clients.producer.beforeEachWrite = () -> {};
        }

        private void finishAll(SteppedWorker worker) {
            workers.get(worker).forEach(worker::finish);
            workers.get(worker).clear();
        }

        /** As a cooperative rebalance does: the old owner lets go before the new one is given the partition. */
        private void move(int partition, SteppedWorker to) {
            Optional.ofNullable(owners.remove(partition)).ifPresent(this::rebalance);
            owners.put(partition, to);
            rebalance(to);
        }

        private void rebalance(SteppedWorker worker) {
            finishAll(worker);
            // After a loss the audit has reported, a worker leaves the group and joins it anew.
            if (hasUnseenLoss(worker)) {
                lossesSeen.put(worker, RecordsLost.latest(worker.clients.tables()));
                worker.step();
            }
            worker.own(owners.keySet().stream()
                    .filter(partition -> owners.get(partition).equals(worker))
                    .toArray(Integer[]::new));
        }

        private void crash(SteppedWorker worker) {
            interrupt(worker);
            workers.remove(worker);
            startWorker();
            shareOut();
        }

        /** For longer than its session. It wakes with its queue, and may still record what was on the wire. */
        private void freeze(SteppedWorker worker) {
            time.advance(Duration.ofSeconds(9));
            worker.clients.member.expelled = true;
            mayRecordLate |= !workers.get(worker).isEmpty();
            interrupt(worker);
            workers.keySet().stream()
                    .filter(other -> !other.equals(worker))
                    .findFirst()
                    .ifPresent(other -> orphans().forEach(partition -> move(partition, other)));
        }

        private void interrupt(SteppedWorker worker) {
            workers.get(worker).forEach(job -> interrupted.add(job.job().soFar().key()));
            owners.values().removeIf(worker::equals);
        }

        private void shareOut() {
            orphans().forEach(partition -> move(partition, pick(List.copyOf(workers.keySet()))));
        }

        private List<Integer> orphans() {
            return IntStream.range(0, MockKafka.PARTITIONS)
                    .boxed()
                    .filter(partition -> !owners.containsKey(partition))
                    .toList();
        }

        private void replayDeadLetters() {
            try (MockKafka.Clients operator = kafka.new Clients()) {
                DeadLetters letters = new DeadLetters(operator);
                new DeadLetterActions(letters, new RecordWriter(operator, Patience.OPERATOR), time)
                        .replay(letters.find(letter -> true), done -> {});
            }
        }

        /** A record may be passed only if its step is finished, or if a record that is not passed asks for as much. */
        private void assertNoOffsetIsPastUnfinishedWork() {
            for (int partition = 0; partition < MockKafka.PARTITIONS; partition++) {
                List<Outcome> passed = new ArrayList<>();
                List<Outcome> ahead = new ArrayList<>();
                for (String topic : LINES) {
                    long offset = kafka.committed(topic, partition);
                    kafka.log(topic, partition)
                            .forEach(record -> (record.offset() < offset ? passed : ahead).addAll(stepsIn(record)));
                }
                assertThat(passed)
                        .as("steps behind the committed offsets")
                        .allMatch(step -> isFinished(step)
                                || ahead.stream()
                                        .anyMatch(twin -> twin.key().equals(step.key()) && twin.step() >= step.step()));
            }
        }

        private boolean isFinished(Outcome step) {
            return kafka.log("outcomes", partitions.get(step.id())).stream()
                    .filter(record -> record.key().equals(step.key()))
                    .flatMap(record -> stepsIn(record).stream())
                    .anyMatch(outcome -> outcome.step() > step.step()
                            || (outcome.state().isFinal() && (!outcome.isHeld() || outcome.step() == step.step())));
        }

        private List<Outcome> stepsIn(ConsumerRecord<String, byte[]> record) {
            return parsed.computeIfAbsent(
                    record,
                    first -> OUTCOME.read(record.value())
                            .map(List::of)
                            .orElseGet(() -> SUBMISSION
                                    .read(record.value())
                                    .orElseThrow()
                                    .deliveries()));
        }

        private <T> T pick(List<T> choices) {
            return choices.get(random.nextInt(choices.size()));
        }
    }
}
