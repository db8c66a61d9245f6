package dev.formferry.launcher.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.broker.EmbeddedBroker;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Load;
import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.WebStub;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class KafkaOutageIT {
    @AutoClose
    final Stack stack = new Stack();

    private final String kafkaPort = String.valueOf(FreePorts.next());
    private final String port = String.valueOf(stack.site.port());

    @BeforeEach
    void useAKafkaOfItsOwn() {
        stack.kafka = "127.0.0.1:" + kafkaPort;
        stack.relay.start();
    }

    @Test
    void rolesStartBeforeKafkaRefuseHonestlyWhileItIsAwayAndRecoverByThemselves() {
        Role ingest = stack.process("ingest", "--kafka", stack.kafka, "--port", port);
        Role worker = stack.process("worker", "--kafka", stack.kafka);
        for (Role role : List.of(ingest, worker)) {
            Stack.soon()
                    .ignoreExceptions()
                    .until(() -> role.ops.get("/actuator/health/liveness").status() == 200);
            role.ops.get("/actuator/health/readiness").expect(503);
        }
        Stack.soon().until(() -> FreePorts.listens(stack.site.port()));
        assertRefusedInTime();
        Role broker = stack.process("broker", "--kafka-port", kafkaPort);
        ingest.awaitReady();

        try (Load load = new Load(stack.site, 4, Duration.ofMillis(10))) {
            load.awaitMore(200);
            Stack.soon().until(() -> stack.relay.all().size() > 100);
            broker.kill();
            assertRefusedInTime();
            Stack.soon()
                    .until(() -> worker.ops.get("/actuator/health/readiness").status() == 503);
            assertThat(stack.site
                            .post("/f/contact", "message=Keep+me", "Accept", "text/html")
                            .expect(503)
                            .body())
                    .contains("Keep me</textarea>");
            stack.process("broker", "--kafka-port", kafkaPort);
            load.awaitMore(100);
            load.close();

            stack.relay.awaitAll(load.accepted);
            stack.awaitIdle();
            assertThat(load.refused).containsOnly(503);
            assertThat(stack.relay.ids()).doesNotHaveDuplicates();
        }
        worker.ops.get("/actuator/health/readiness").expect(200);
        assertThat(ingest.output() + worker.output()).contains("answers again").doesNotContain("\tat ");
    }

    @Test
    @Tag("drill")
    void serveKilledUnderLoadDeliversAllThatItAcknowledged() {
        Role serve = stack.process("serve", "--port", port, "--kafka-port", kafkaPort)
                .awaitReady();
        stack.relay.afterMail = TestRelay.taking(Duration.ofMillis(200));
        try (Load load = new Load(stack.site, 8, Duration.ofMillis(1))) {
            load.awaitMore(1000);
            serve.kill();
            load.close();
            assertThat(stack.relay.all().size()).as("killed with a backlog").isLessThan(load.accepted.size());
            stack.relay.afterMail = mail -> {};

            stack.process("serve", "--port", port, "--kafka-port", kafkaPort).awaitReady();

            stack.relay.awaitAll(load.accepted);
            stack.awaitIdle();
            assertThat(stack.relay.ids())
                    .hasSizeLessThanOrEqualTo(Set.copyOf(stack.relay.ids()).size() + 4);
        }
    }

    @Test
    @Tag("drill")
    void aPostThatWasAnswered503AndStoredAllTheSameArrivesWithItsFile() throws Exception {
        Role broker = stack.process("broker", "--kafka-port", kafkaPort).awaitReady();
        stack.forms("contact: {to: owner@example.test, uploads: true}").startRoles();
        stack.relay.awaitMail(stack.site.submit("contact"));

        broker.whileFrozen(() -> stack.site
                .upload("/f/contact", "cv", Map.of("cv.txt", "Mine".getBytes(UTF_8)))
                .expect(503));

        assertThat(Stack.soon()
                        .until(stack.relay::all, mails -> mails.size() == 2)
                        .get(1)
                        .attachments())
                .containsOnlyKeys("cv.txt");
    }

    @Test
    @Tag("drill")
    void aKafkaThatIsAwayIsToldAndSoIsItsReturn() {
        WebStub web = stack.own(new WebStub(call -> WebStub.Reply.of(200, "")));
        stack.settings.put(
                "alerts",
                Map.of(
                        "after",
                        "1s",
                        "heartbeat-url",
                        web.url("/beat"),
                        "webhooks",
                        List.of(Map.of("url", web.url("/alerts")))));
        Role broker = stack.process("broker", "--kafka-port", kafkaPort).awaitReady();
        stack.worker();
        Stack.soon().until(() -> !web.callsTo("/beat").isEmpty());

        broker.kill();
        Stack.soon().until(() -> !web.callsTo("/alerts").isEmpty());
        stack.process("broker", "--kafka-port", kafkaPort);

        assertThat(Stack.soon().until(() -> web.callsTo("/alerts"), calls -> calls.size() > 1))
                .extracting(call -> call.json().path("type").asString() + " "
                        + call.json().at("/data/kind").asString())
                .startsWith("alert.raised kafka_down", "alert.cleared kafka_down");
    }

    @Test
    @Tag("drill")
    void aWorkerThatStartsWithoutKafkaTellsOfThatAndLaterOfAKafkaThatRefusesWrites() throws Exception {
        WebStub web = stack.own(new WebStub(call -> WebStub.Reply.of(200, "")));
        stack.settings.put("alerts", Map.of("after", "1s", "webhooks", List.of(Map.of("url", web.url("/alerts")))));
        Callable<List<String>> told = () -> web.callsTo("/alerts").stream()
                .filter(call -> call.json().at("/data/kind").asString().equals("kafka_down"))
                .map(call -> call.json().path("type").asString())
                .toList();
        // A process would start afresh when the broker makes its password, but this worker runs inside the test.
        BrokerContact.publish(
                Files.createDirectories(stack.folder.resolve("data")), Integer.parseInt(kafkaPort), BrokerLogin.NONE);
        stack.startUnready(Node::worker);
        Stack.soon().until(told, List.of("alert.raised")::equals);
        stack.process("broker", "--kafka-port", kafkaPort).awaitReady();
        Stack.soon().until(told, List.of("alert.raised", "alert.cleared")::equals);

        limitRecordsTo(1);
        Stack.soon().until(told, List.of("alert.raised", "alert.cleared", "alert.raised")::equals);
        limitRecordsTo(1_000_000);
        Stack.soon().until(told, List.of("alert.raised", "alert.cleared", "alert.raised", "alert.cleared")::equals);
    }

    private void limitRecordsTo(int bytes) throws Exception {
        ConfigResource workers = new ConfigResource(
                ConfigResource.Type.TOPIC, stack.cluster().topics().workers());
        AlterConfigOp limit = new AlterConfigOp(
                new ConfigEntry("max.message.bytes", String.valueOf(bytes)), AlterConfigOp.OpType.SET);
        stack.clients()
                .admin()
                .incrementalAlterConfigs(Map.of(workers, List.of(limit)))
                .all()
                .get();
    }

    @Test
    void everyRoleAndCommandLogsInToABrokerThatDemandsSasl() {
        String login =
                "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"forms\" password=\"secret\"";
        stack.own(new EmbeddedBroker(
                        stack.folder,
                        Integer.parseInt(kafkaPort),
                        Map.of(
                                "listener.security.protocol.map",
                                "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                                "sasl.enabled.mechanisms",
                                "PLAIN",
                                "sasl.mechanism.inter.broker.protocol",
                                "PLAIN",
                                "listener.name.client.plain.sasl.jaas.config",
                                login + " user_forms=\"secret\";")))
                .start();
        Function<String, Map<String, String>> properties = jaas -> Map.of(
                "security.protocol", "SASL_PLAINTEXT", "sasl.mechanism", "PLAIN", "sasl.jaas.config", jaas + ";");
        stack.kafkaSettings.put("properties", properties.apply(login.replace("secret", "wrong")));
        assertThat(stack.save().command("status").err()).contains("Invalid username or password");

        stack.kafkaSettings.put("properties", properties.apply(login));
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 no");
        };
        String id = stack.startRoles().site.submit("contact");
        stack.awaitDead(1);
        stack.relay.onRecipient = recipient -> {};
        stack.command("dead", "replay", id);

        stack.relay.awaitMail(id);
        assertThat(stack.status().path("flowing").asBoolean()).isTrue();
    }

    private void assertRefusedInTime() {
        Site.Reply reply = CompletableFuture.supplyAsync(
                        () -> stack.site.post("/f/contact", "probe=" + UUID.randomUUID()))
                .orTimeout(5, TimeUnit.SECONDS)
                .join();
        assertThat(reply.expect(503).header("Retry-After")).isEqualTo("5");
    }
}
