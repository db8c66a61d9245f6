package dev.formferry.launcher.processes;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.access.AdminToken;
import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.Channel;
import dev.formferry.operations.audit.AuditProgress;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.tokens.TokenFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.springframework.util.FileSystemUtils;

/** Each kind of file in the data folder, emptied, cut and zeroed, after a clean stop and after a crash. */
@Tag("drill")
class DamagedFolderIT {
    private static final Map<String, Path> ORIGINALS = new TreeMap<>();
    private static final Map<String, List<String>> SENT = new HashMap<>();

    /** A case spends most of its time waiting for the sessions of the process that was killed. */
    @AutoClose("shutdownNow")
    final ExecutorService threeAtATime = Executors.newFixedThreadPool(3);

    private enum Harm {
        EMPTIED,
        CUT,
        ZEROED;

        void to(Path file) throws IOException {
            byte[] content = Files.readAllBytes(file);
            Files.delete(file);
            Files.write(
                    file,
                    switch (this) {
                        case EMPTIED -> new byte[0];
                        case CUT -> Arrays.copyOf(content, content.length / 2);
                        case ZEROED -> new byte[content.length];
                    });
        }
    }

    private static Stack stack() {
        Stack stack = new Stack().retry("5d", "1h").forms(Stack.CONTACT + "\nbusy: {to: busy@example.test}");
        stack.kafkaSettings.put("topic-prefix", "f.");
        stack.kafka = "127.0.0.1:" + FreePorts.next();
        return stack;
    }

    /** Each folder holds sent mail and one retry, and the audit has seen them all. */
    @BeforeAll
    static void useTwoFolders() throws Exception {
        for (String end : List.of("stopped", "killed")) {
            try (Stack used = stack()) {
                used.relay.onRecipient = recipient -> {
                    if (recipient.startsWith("busy")) {
                        throw TestRelay.reply("451 4.7.1 later");
                    }
                };
                used.relay.start();
                Role serve = used.process("serve", "--port", "" + used.site.port(), "--kafka-port", portOf(used))
                        .awaitReady();
                SENT.put(end, used.site.submit("contact", 100));
                used.site.submit("busy");
                KafkaClients clients = used.clients();
                Stack.soon()
                        .until(() -> AuditProgress.of(Channel.MAIL, clients.tables()).bookmarks().entrySet().stream()
                                        .filter(log -> log.getKey().topic().matches("f.submissions|f.outcomes"))
                                        .mapToLong(log -> log.getValue().audited())
                                        .sum()
                                == 202);
                if (end.equals("stopped")) {
                    serve.terminate();
                } else {
                    serve.kill();
                }
                Files.delete(used.folder.resolve("data/reserve"));
                ORIGINALS.put(end, used.folder.resolve("data"));
            }
        }
    }

    /** The kinds are taken from the folders, so a file that a new Kafka brings is tried too. */
    @TestFactory
    List<DynamicTest> damage() throws IOException {
        List<DynamicTest> cases = new ArrayList<>();
        for (String end : ORIGINALS.keySet()) {
            for (String kind : filesByKind(ORIGINALS.get(end)).keySet()) {
                for (Harm harm : Harm.values()) {
                    Future<?> result = threeAtATime.submit(() -> {
                        try (Stack stack = stack()) {
                            itIsRepairedOrRefusedAndNoLossGoesUntold(stack, end, kind, harm);
                        } catch (Exception | AssertionError failure) {
                            throw new AssertionError(end + ", " + kind + " " + harm, failure);
                        }
                        return null;
                    });
                    cases.add(DynamicTest.dynamicTest(end + ", " + kind + " " + harm, result::get));
                }
            }
        }
        return cases;
    }

    private static Map<String, List<Path>> filesByKind(Path data) throws IOException {
        try (Stream<Path> files = Files.walk(data)) {
            return files.filter(
                            file -> Files.isRegularFile(file) && file.toFile().length() > 0)
                    .collect(groupingBy(file -> kindOf(data.relativize(file).toString()), TreeMap::new, toList()));
        }
    }

    /** The logs are told apart by topic. The files beside them are alike in every topic but the metadata's. */
    private static String kindOf(String path) {
        String kind = path.replaceFirst("-\\d+/", "/").replaceFirst("\\d{20}(-\\d+)?", "*");
        return kind.endsWith(".log") ? kind : kind.replaceFirst("kafka/(f\\.|__consumer)[^/]+/", "kafka/*/");
    }

    private static void itIsRepairedOrRefusedAndNoLossGoesUntold(Stack stack, String end, String kind, Harm harm)
            throws Exception {
        Path data = stack.folder.resolve("data");
        FileSystemUtils.copyRecursively(ORIGINALS.get(end), data);
        List<Path> damaged = filesByKind(data).get(kind);
        for (Path file : damaged) {
            harm.to(file);
        }
        stack.relay.start();
        stack.save();
        Operator operator = new Operator(new Site(FreePorts.next()));
        try {
            serve(stack, data, operator);
        } catch (Problem refused) {
            assertThat(kind).as(refused.getMessage()).isEqualTo("kafka/__cluster_metadata/*.log");
            assertThat(refused.getMessage())
                    .contains(damaged.get(0).toString(), "formferry restore")
                    .hasLineCount(3);
            assertThat(stack.filesIn("data")).noneMatch(file -> file.toString().contains("stray"));
            return;
        }

        List<String> fresh = stack.site.submit("contact", 6);
        stack.relay.awaitAll(fresh);
        Stack.soon().until(() -> stack.command("audit").exit() == 0);
        if (kind.matches("kafka/f\\.(submissions|outcomes|retry-1)/\\*\\.log")) {
            stack.awaitTrouble("records_lost");
        } else {
            Stack.soon()
                    .untilAsserted(() ->
                            assertThat(operator.ids("limit=200&state=sent")).containsAll(SENT.get(end)));
        }
        Stack.soon()
                .untilAsserted(
                        () -> assertThat(operator.ids("limit=200&state=sent")).containsAll(fresh));
        assertThat(stack.relay.ids()).doesNotContainAnyElementsOf(SENT.get(end)).doesNotHaveDuplicates();
        stack.close();
        FileSystemUtils.deleteRecursively(data);
    }

    /** In this process, since there are over a hundred starts. */
    private static void serve(Stack stack, Path data, Operator operator) {
        Node node = stack.own(new Node(BrokerLogin.NONE));
        node.broker(data, Integer.parseInt(portOf(stack)));
        node.connect(new ConfigReader(stack.config, Map.of(), List.of()), stack.kafka);
        AdminToken.keptIn(data.resolve("admin-token"));
        assertThat(data.resolve("admin-token")).content().matches("[0-9a-f]{24,}\\s*");
        node.readyOnlyWhen(node.console(data, new AdminToken(Operator.TOKEN))::isReady);
        node.worker();
        node.ingest(TokenFile.beside(stack.config), FreePorts.socket(stack.site.port()));
        node.ops(FreePorts.socket(operator.site().port()));
        node.start();
        Stack.soon().until(node::isReady);
    }

    private static String portOf(Stack stack) {
        return stack.kafka.substring(stack.kafka.indexOf(':') + 1);
    }
}
