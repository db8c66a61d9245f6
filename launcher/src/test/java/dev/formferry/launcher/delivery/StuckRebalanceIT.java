package dev.formferry.launcher.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Load;
import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.KafkaClients;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.common.GroupState;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A member that keeps its session alive and never answers a rebalance, as one does that a broker has forgotten to expire. */
@Tag("drill")
class StuckRebalanceIT {
    @AutoClose
    final Stack stack = new Stack();

    @Test
    void aGhostIsRemovedOnlyOnceTheSlowMailIsFinishedAndNothingIsRepeated() {
        Logs logs = stack.own(new Logs());
        stack.start().relay.awaitMail(stack.site.submit("contact"));
        joinAsAGhost();
        CountDownLatch onTheWire = new CountDownLatch(1);
        AtomicBoolean answered = new AtomicBoolean();
        stack.relay.onMail = mail -> {
            onTheWire.countDown();
            Stack.soon().atMost(Duration.ofSeconds(110)).until(answered::get);
        };
        stack.site.submit("contact");
        Stack.soon().until(() -> onTheWire.getCount() == 0);
        stack.worker();

        Stack.soon()
                .atMost(Duration.ofSeconds(90))
                .until(() ->
                        !logs.containing("in a rebalance for over a minute").isEmpty());
        assertThat(stack.awaitTrouble("stalled").path("flowing").asBoolean()).isFalse();
        assertThat(logs.containing("held up a rebalance")).isEmpty();

        answered.set(true);
        stack.relay.awaitAll(stack.site.submit("contact", 20));
        stack.awaitFlowing();
        stack.awaitIdle();
        assertThat(logs.containing("held up a rebalance")).isNotEmpty();
        assertThat(stack.relay.ids()).hasSize(22).doesNotHaveDuplicates();
    }

    @Test
    void workersUnderLoadDoNotKeepAGhostInTheGroup() {
        stack.start();
        try (Load load = new Load(stack.site, 2, Duration.ofMillis(20))) {
            Stack.soon().until(() -> stack.relay.all().size() > 20);
            joinAsAGhost();
            stack.worker();
            Stack.soon()
                    .until(() -> stack.status()
                            .path("workers")
                            .findValuesAsString("partitions")
                            .equals(List.of("1", "1")));
            load.awaitMore(20);
            load.close();
            stack.awaitIdle();
            assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(load.accepted);
        }
    }

    @Test
    void aWorkerThatIsStoppingIsNotMadeToRepeatItsSlowMail() {
        stack.relay.start();
        stack.ingest(stack.site);
        Node stopping = stack.worker();
        AtomicInteger copies = new AtomicInteger();
        AtomicBoolean answered = new AtomicBoolean();
        stack.relay.onMail = mail -> {
            copies.incrementAndGet();
            Stack.soon().atMost(Duration.ofSeconds(110)).until(answered::get);
        };
        stack.site.submit("contact");
        Stack.soon().until(() -> copies.get() == 1);
        CompletableFuture<Void> stopped = CompletableFuture.runAsync(stopping::close, task -> new Thread(task).start());
        stack.worker();

        Stack.soon().during(Duration.ofSeconds(30)).until(() -> copies.get() == 1);
        answered.set(true);
        stopped.join();
        stack.awaitIdle();
        assertThat(copies).hasValue(1);
    }

    private void joinAsAGhost() {
        Consumer<String, byte[]> ghost = stack.own(stack.cluster()
                .consumer(Map.of(
                        "group.id", stack.cluster().topics().group(Channel.MAIL),
                        "max.poll.interval.ms", 1_800_000,
                        "partition.assignment.strategy", CooperativeStickyAssignor.class.getName())));
        KafkaClients clients = stack.clients();
        ghost.subscribe(List.of("no-such-topic"));
        Stack.soon().until(() -> {
            ghost.poll(Duration.ofMillis(100));
            return ghost.groupMetadata().generationId() >= 0
                    && clients.groupOf(Channel.MAIL).orElseThrow().groupState() == GroupState.STABLE;
        });
    }
}
