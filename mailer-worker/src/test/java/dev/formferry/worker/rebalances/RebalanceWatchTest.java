package dev.formferry.worker.rebalances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.worker.engine.WorkerName;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RebalanceWatchTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final Group group = new Group();
    private boolean sending;
    private final RebalanceWatch idle = watch("idle", () -> false);
    private final RebalanceWatch slow = watch("slow", () -> sending);

    private static final class Group implements ConsumerGroup {
        Set<String> members = Set.of("ghost", "idle", "slow");
        int removals;
        boolean answers = true;
        boolean mayRemove = true;

        @Override
        public Set<String> rebalancingMembers() {
            if (!answers) {
                throw new Problem("Kafka does not answer.");
            }
            return members;
        }

        @Override
        public void removeAllMembers() {
            if (!mayRemove) {
                throw new Problem("Not authorized.");
            }
            removals++;
            members = Set.of("idle " + removals, "slow " + removals);
        }
    }

    @Test
    void theMembersAreRemovedOnceAfterFifteenSecondsWithoutProgress() {
        lookFor(15, idle, slow);
        assertThat(group.removals).isZero();
        lookFor(6, idle, slow);
        assertThat(group.removals).isOne();
        assertThat(idle.trouble()).isEmpty();
    }

    @Test
    void aWorkerThatIsFinishingASlowMailIsWaitedForAndTheStatusSaysSo() {
        sending = true;
        lookFor(120, idle, slow);
        assertThat(group.removals).isZero();
        assertThat(idle.trouble().orElseThrow().kind().stopsMail()).isTrue();
        assertThat(idle.trouble().orElseThrow().text()).contains("finishing a slow delivery");

        sending = false;
        lookFor(6, idle, slow);
        assertThat(group.removals).as("it has time to join by itself").isZero();
        group.members = Set.of();
        lookFor(3, idle, slow);
        assertThat(idle.trouble()).isEmpty();
        assertThat(excuses()).isEmpty();
    }

    @Test
    void theExcuseOfAWorkerThatHasDiedLapses() {
        sending = true;
        lookFor(30, idle, slow);
        lookFor(15, idle);
        assertThat(group.removals).isOne();

        group.members = Set.of();
        lookFor(3, idle);
        assertThat(excuses()).isEmpty();
    }

    @Test
    void theTimeInWhichKafkaWasAwayDoesNotCount() {
        lookFor(12, idle);
        idle.startAfresh();
        time.advance(Duration.ofMinutes(5));

        lookFor(15, idle);
        assertThat(group.removals).isZero();
        assertThat(idle.trouble()).isEmpty();
    }

    @Test
    void aCoordinatorThatDoesNotAnswerForAMinuteIsATrouble() {
        group.answers = false;
        assertThatThrownBy(idle::look).isInstanceOf(Problem.class);
        assertThat(idle.trouble()).isEmpty();
        time.advance(Duration.ofMinutes(1));
        assertThatThrownBy(idle::look).isInstanceOf(Problem.class);

        assertThat(idle.trouble().orElseThrow().text()).contains("coordinator");
    }

    @Test
    void aRebalanceThatCannotBeEndedIsATroubleAfterAMinute() {
        group.mayRemove = false;
        lookFor(60, idle);
        assertThat(idle.trouble()).isEmpty();
        lookFor(3, idle);
        assertThat(idle.trouble().orElseThrow().text()).contains("restart the broker");
    }

    private void lookFor(int seconds, RebalanceWatch... watches) {
        for (int passed = 0; passed < seconds; passed += 3) {
            Stream.of(watches).forEach(RebalanceWatch::look);
            time.advance(Duration.ofSeconds(3));
        }
    }

    private Map<String, RebalanceWatch.Excuse> excuses() {
        return kafka.newClients().tables().of(RebalanceWatch.EXCUSE).current().all();
    }

    private RebalanceWatch watch(String worker, BooleanSupplier finishingWork) {
        KafkaClients clients = kafka.newClients();
        return new RebalanceWatch(
                Channel.MAIL,
                new WorkerName(worker),
                group,
                finishingWork,
                clients.tables(),
                new RecordWriter(clients, Patience.WORKER),
                time);
    }
}
