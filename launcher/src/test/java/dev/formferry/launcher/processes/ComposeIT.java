package dev.formferry.launcher.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs docker-compose.yml's own commands, environment and configuration as local processes, with only the addresses changed. */
class ComposeIT {
    @AutoClose
    final Stack stack = new Stack();

    private final JsonNode services = JsonMapper.shared()
            .valueToTree(new Yaml().load(Files.readString(Path.of("../docker-compose.yml"))))
            .path("services");

    ComposeIT() throws IOException {}

    @Test
    void theServicesOfTheFileCarryAPostAndItsFileToTheRelay() throws Exception {
        stack.relay.start();
        String config = Files.readString(Path.of("..", volumeAt("ingest", "/etc/formferry"), "formferry.yml"));
        assertThat(config).contains("host: mailpit", "port: 1025", "folder: /var/lib/formferry/uploads");
        stack.write(
                "formferry.yml",
                config.replace("host: mailpit", "host: 127.0.0.1")
                        .replace("port: 1025", "port: " + stack.relay.port)
                        .replace("/var/lib/formferry/", ""));
        List<Role> roles =
                Stream.of("ingest", "worker", "console").map(this::start).toList();
        roles.forEach(Role::awaitReady);

        String id = stack.site
                .upload("/f/upload", "file", Map.of("notes.txt", "Hello".getBytes(UTF_8)))
                .id();

        assertThat(stack.relay.awaitMail(id).attachments()).containsOnlyKeys("notes.txt");
        String token =
                Files.readString(stack.folder.resolve("data/admin-token")).strip();
        assertThat(roles.get(2)
                        .ops
                        .get("/api/submissions/" + id + "/files/0", "Authorization", "Bearer " + token)
                        .expect(200)
                        .body())
                .isEqualTo("Hello");
        assertThat(Files.getPosixFilePermissions(stack.folder.resolve("data/admin-token")))
                .containsOnly(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
        assertThat(volumeAt("worker", "/var/lib/formferry/uploads"))
                .isEqualTo(volumeAt("ingest", "/var/lib/formferry/uploads"));
    }

    @Test
    void kafkaKeepsAndSyncsItsDataAndWorkersCanBeScaled() {
        JsonNode kafka = services.at("/kafka/environment");
        assertThat(kafka.path("KAFKA_LOG_FLUSH_INTERVAL_MESSAGES").asInt()).isEqualTo(1);
        assertThat(volumeAt("kafka", kafka.path("KAFKA_LOG_DIRS").asString())).isEqualTo("kafka");
        assertThat(services.path("worker").propertyNames()).doesNotContain("ports", "container_name");
    }

    private Role start(String name) {
        Map<String, String> environment = services.at("/" + name + "/environment")
                .propertyStream()
                .collect(
                        toMap(Map.Entry::getKey, variable -> variable.getValue().asString()));
        assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS").asString())
                .endsWith("://" + environment.put("FORMFERRY_KAFKA", stack.kafka()));
        environment.replaceAll(
                (variable, value) -> value.replace("/etc/formferry/", "").replace("/var/lib/formferry/", ""));
        environment.put("FORMFERRY_PORT", "" + stack.site.port());
        return stack.own(new Role(
                stack.folder,
                environment,
                List.of(),
                services.at("/" + name + "/command")
                        .valueStream()
                        .map(JsonNode::asString)
                        .toArray(String[]::new)));
    }

    private String volumeAt(String service, String target) {
        return services.at("/" + service + "/volumes")
                .valueStream()
                .map(volume -> volume.asString().split(":", -1))
                .filter(volume -> volume[1].equals(target))
                .findFirst()
                .orElseThrow()[0];
    }
}
