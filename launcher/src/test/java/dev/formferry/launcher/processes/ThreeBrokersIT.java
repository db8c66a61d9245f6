package dev.formferry.launcher.processes;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.broker.EmbeddedBroker;
import dev.formferry.launcher.runtime.Logging;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Load;
import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.records.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("drill")
class ThreeBrokersIT {
    @AutoClose
    final Stack stack = new Stack();

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void postingGoesOnWhenOneOfThreeIsKilled(int victim) throws Exception {
        List<Process> brokers = startCluster();
        Admin admin = stack.own(stack.cluster().admin());
        stack.start();
        ConfigResource topic = new ConfigResource(
                ConfigResource.Type.TOPIC, stack.cluster().topics().submissions());
        assertThat(admin.describeTopics(List.of(topic.name()))
                        .allTopicNames()
                        .get()
                        .get(topic.name())
                        .partitions())
                .allMatch(partition -> partition.replicas().size() == 3);
        assertThat(admin.describeConfigs(List.of(topic))
                        .all()
                        .get()
                        .get(topic)
                        .get("min.insync.replicas")
                        .value())
                .isEqualTo("2");

        try (Load load = new Load(stack.site, 4, Duration.ofMillis(20))) {
            load.awaitMore(300);
            brokers.get(victim).destroyForcibly().waitFor();
            load.awaitMore(500);
            load.close();

            stack.relay.awaitAll(load.accepted);
            assertThat(load.refused).isSubsetOf(503);
            System.out.println(load.accepted.size() + " accepted, " + load.refused.size() + " refused, "
                    + (stack.relay.ids().size() - Set.copyOf(stack.relay.ids()).size()) + " repeated");
        }
    }

    @Test
    void aBackupTakenUnderLoadMovesTheEmbeddedBrokersPostsToThree() throws Exception {
        Stack single = stack.own(new Stack()).start();
        String archive = single.folder.resolve("backup.tar.gz").toString();
        List<String> before;
        List<String> finished = single.site.submit("contact", 50);
        single.awaitIdle();
        try (Load load = new Load(single.site, 4, Duration.ofMillis(5))) {
            load.awaitMore(200);
            before = List.copyOf(load.accepted);
            assertThat(single.command("backup", archive).exit()).isZero();
        }
        startCluster();
        assertThat(stack.command("restore", archive).exit()).isZero();
        stack.start().awaitIdle();

        assertThat(stack.submissions())
                .extracting(Submission::id)
                .containsAll(before)
                .containsAll(finished);
        assertThat(stack.relay.ids()).doesNotContainAnyElementsOf(finished);
        Stack.soon()
                .until(() -> stack.current(Topic.OUTCOMES)
                        .keySet()
                        .containsAll(before.stream().map(id -> id + "/mail").toList()));
    }

    private List<Process> startCluster() throws IOException {
        List<Integer> ports = Stream.generate(FreePorts::next).limit(3).toList();
        List<Process> brokers = new ArrayList<>();
        for (int node = 0; node < 3; node++) {
            brokers.add(start(node, ports));
        }
        stack.kafka = ports.stream().map(port -> "127.0.0.1:" + port).collect(joining(","));
        stack.kafkaSettings.put("partitions", 6);
        Admin admin = stack.own(stack.save().cluster().admin());
        Stack.soon()
                .ignoreExceptions()
                .until(() -> admin.describeCluster().nodes().get().size() == 3);
        return brokers;
    }

    private Process start(int node, List<Integer> ports) throws IOException {
        String voters = IntStream.range(0, 3)
                .mapToObj(id -> id + "@127.0.0.1:" + (ports.get(id) + 1))
                .collect(joining(","));
        Process broker = new ProcessBuilder(
                        Role.JAVA,
                        "-XX:TieredStopAtLevel=1",
                        "-Xmx400m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        ClusterNode.class.getName(),
                        stack.folder.resolve("node" + node).toString(),
                        "" + ports.get(node),
                        "" + node,
                        voters)
                .redirectErrorStream(true)
                .redirectOutput(stack.folder.resolve("node" + node + ".log").toFile())
                .start();
        stack.own(() -> broker.destroyForcibly().waitFor());
        return broker;
    }

    /** One broker of the cluster, with Kafka's own time-outs. */
    public static final class ClusterNode {
        public static void main(String[] arguments) {
            Logging.configure(Logging.Format.TEXT, false);
            new EmbeddedBroker(
                            Path.of(arguments[0]),
                            Integer.parseInt(arguments[1]),
                            Map.of(
                                    "node.id",
                                    arguments[2],
                                    "controller.quorum.voters",
                                    arguments[3],
                                    "offsets.topic.replication.factor",
                                    "3",
                                    "broker.session.timeout.ms",
                                    "9000",
                                    "broker.heartbeat.interval.ms",
                                    "2000"))
                    .start();
        }
    }
}
