package dev.formferry.launcher.broker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.storage.tokens.TokenFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class EmbeddedBrokerIT {
    private static final String PASSWORD = "a \"quoted\\ pass;wörd";

    @AutoClose
    final Stack stack = new Stack();

    private final int port = FreePorts.next();
    private final Path data = stack.folder.resolve("data");

    @Test
    void aFolderFromBeforeGainsALoginAndAShortOffsetsLog() throws Exception {
        stack.kafka = "127.0.0.1:" + port;
        try (EmbeddedBroker earlier =
                new EmbeddedBroker(data, port, Map.of("offsets.topic.segment.bytes", "104857600"))) {
            earlier.start();
            try (Node roles = stack.node(
                    node -> node.ingest(TokenFile.beside(stack.config), FreePorts.socket(stack.site.port())))) {
                stack.site.submit("contact");
                padTheOffsetsLog();
            }
        }
        Files.setPosixFilePermissions(data, PosixFilePermissions.fromString("rwxr-xr-x"));

        Node node = stack.own(new Node(new BrokerLogin(PASSWORD)));
        node.broker(data, port);
        node.connect(new ConfigReader(stack.config, Map.of(), List.of()), stack.kafka);
        node.worker();
        stack.relay.start();
        node.start();

        Stack.soon().until(() -> stack.relay.all().size() == 1);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data)))
                .isEqualTo("rwx------");
        assertThat(stack.command("audit", "--kafka-password", PASSWORD).out()).containsPattern("Accepted +1");
        assertThat(stack.command("audit", "--kafka-password", "a guess").err()).contains("Authentication failed");
        assertThat(stack.command("audit").err()).contains("set FORMFERRY_KAFKA_PASSWORD");
        assertThat(Segment.in(data.resolve("kafka/__consumer_offsets-0")))
                .as("the long segment is closed")
                .hasSizeGreaterThan(1);
    }

    @Test
    void aBrokerAlwaysHasALoginAndARoleThatStartedFirstFindsItInTheDataFolder() throws Exception {
        Role ingest = stack.process("ingest", "--kafka", "127.0.0.1:" + port, "--port", "" + stack.site.port());
        Stack.soon()
                .ignoreExceptions()
                .until(() -> stack.site.post("/f/contact", "message=Early").status() == 503);

        stack.process("broker", "--kafka-port", "" + port).awaitReady();
        ingest.awaitReady();
        String id = stack.site.submit("contact");

        stack.relay.start();
        stack.process("worker");
        stack.relay.awaitMail(id);
        assertThat(stack.process("audit").awaitOutput("Accepted").awaitExit()).isZero();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve("kafka-password"))))
                .isEqualTo("rw-------");
        stack.kafka = "127.0.0.1:" + port;
        assertThat(stack.command("audit", "--data", "elsewhere").err()).contains("name its data folder with --data");
    }

    private void padTheOffsetsLog() throws Exception {
        Admin admin = stack.clients().admin();
        TopicPartition partition = new TopicPartition(stack.cluster().topics().submissions(), 0);
        for (int commit = 0; commit < 300; commit++) {
            admin.alterConsumerGroupOffsets("padding", Map.of(partition, new OffsetAndMetadata(0, "x".repeat(4000))))
                    .all()
                    .get();
        }
    }
}
