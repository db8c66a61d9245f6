package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Formferry's roles, started by its own script with its own defaults. */
final class Product {
    static final String KAFKA_PASSWORD = "the-benchmarks-password";
    static final String ADMIN_TOKEN = "the-benchmarks-token";

    final int port = Rig.port();
    private final int kafkaPort = Rig.port();
    private final Path script;
    private final Rig rig;
    private final int connections;

    private int relay;
    private String addition = "";

    record Role(Process process, int opsPort) {
        /** @param line VmRSS for now, VmHWM for the most so far */
        double residentMegabytes(String line) throws IOException {
            String found = Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                    .filter(one -> one.startsWith(line))
                    .findFirst()
                    .orElseThrow();
            return Long.parseLong(found.replaceAll("\\D", "")) * 1024 / 1e6;
        }

        Duration processorTime() {
            return process.info().totalCpuDuration().orElseThrow();
        }
    }

    Product(Rig rig, int relayPort, int connections) throws IOException {
        this(Path.of(""), rig, relayPort, connections);
    }

    Product(Path checkout, Rig rig, int relayPort, int connections) throws IOException {
        this.script = checkout.resolve("formferry").toAbsolutePath();
        this.rig = rig;
        this.connections = connections;
        useRelay(relayPort);
    }

    /** Sets the lines that follow the form {@code contact}, which may be more forms and then other settings. */
    void addToFile(String lines) throws IOException {
        addition = lines;
        useRelay(relay);
    }

    void useRelay(int relayPort) throws IOException {
        relay = relayPort;
        Files.writeString(rig.folder.resolve("formferry.yml"), """
                mail: {from: forms@example.test, host: 127.0.0.1, port: %d, security: none, connections: %d}
                forms:
                  contact:
                    to: owner@example.test
                    subject: Message from {{name}}
                    rate-limit: none
                    fields: {name: "required|string|max:100", email: required|email, message: "required|string|max:5000"}
                """.formatted(relayPort, connections) + addition);
    }

    String kafka() {
        return "127.0.0.1:" + kafkaPort;
    }

    /** Returns once it is ready. */
    Role start(String role) throws Exception {
        return start(role, "");
    }

    Role start(String role, String javaOptions) throws Exception {
        int opsPort = Rig.port();
        Map<String, String> environment = new HashMap<>();
        environment.put("FORMFERRY_ADDRESS", "127.0.0.1");
        environment.put("FORMFERRY_PORT", "" + port);
        environment.put("FORMFERRY_OPS_PORT", "" + opsPort);
        environment.put("FORMFERRY_KAFKA_PORT", "" + kafkaPort);
        environment.put("FORMFERRY_ADMIN_TOKEN", ADMIN_TOKEN);
        environment.put("FORMFERRY_KAFKA_PASSWORD", KAFKA_PASSWORD);
        environment.put("JAVA_OPTS", System.getenv().getOrDefault("JAVA_OPTS", "") + " " + javaOptions);
        if (!role.equals("serve")) {
            environment.put("FORMFERRY_KAFKA", kafka());
        }
        String log = role + "-" + opsPort + ".log";
        Process process = rig.start(log, environment, script, role);
        Rig.waitUntil(role + " to be ready", Duration.ofHours(1), () -> {
            try (InputStream output = Files.newInputStream(rig.folder.resolve(log))) {
                String start = new String(output.readNBytes(200_000), UTF_8);
                if (!process.isAlive()) {
                    throw new IOException(role + " ended: " + start);
                }
                return start.contains(" is ready");
            }
        });
        return new Role(process, opsPort);
    }

    /** Runs a command against the broker, and returns what it printed. */
    String run(String command, String javaOptions) throws IOException, InterruptedException {
        return rig.run(
                "env",
                "JAVA_OPTS=" + javaOptions,
                script,
                command,
                "--kafka",
                kafka(),
                "--kafka-password",
                KAFKA_PASSWORD);
    }

    /** What is left after a full collection. */
    double liveHeapMegabytes(Role role) throws Exception {
        String histogram = rig.run(
                        Path.of(System.getProperty("java.home"), "bin", "jcmd"),
                        role.process.pid(),
                        "GC.class_histogram")
                .strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)) / 1e6;
    }
}
