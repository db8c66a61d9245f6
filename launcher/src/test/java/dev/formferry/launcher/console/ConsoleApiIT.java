package dev.formferry.launcher.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ConsoleApiIT {
    @AutoClose
    static final Stack STACK = new Stack();

    private static Operator operator;
    private final Site site = STACK.site;

    @BeforeAll
    static void start() {
        STACK.relay.onRecipient = recipient -> {
            if (recipient.startsWith("grey")) {
                throw TestRelay.reply("451 4.7.1 greylisted");
            }
            if (recipient.startsWith("typo")) {
                throw TestRelay.reply("550 5.1.1 no such user");
            }
        };
        STACK.retry("5d", "1h").forms(forms("typo@example.test")).start();
        operator = STACK.console("console");
    }

    private static String forms(String deadAddress) {
        return Stream.of("contact", "grey")
                        .map(form -> form + ": {to: " + form + "@example.test, rate-limit: none, uploads: true}\n")
                        .collect(joining())
                + "dead: {to: " + deadAddress + "}";
    }

    @Test
    void withoutTheTokenThereIsOnlyHealth() {
        Site ops = operator.site();
        Stream.of("/api/submissions", "/api/export.csv", "/api/anything")
                .forEach(path -> ops.get(path).expect(401));
        Stream.of("/", "/inbox", "/export.csv", "/submissions/x/files/0")
                .forEach(path ->
                        assertThat(ops.get(path).expect(302).header("Location")).endsWith("/login"));
        ops.post("/login", "token=" + Operator.TOKEN).expect(403);
        assertThat(ops.get("/login").header("Content-Security-Policy"))
                .startsWith("default-src 'none'")
                .doesNotContain("unsafe");
        ops.get("/actuator/health/readiness").expect(200);
    }

    @Test
    void aSubmissionShowsEveryAttemptAndTheNextTry() {
        JsonNode delivery = operator.awaitState(site.submit("grey"), "retrying").at("/deliveries/0");
        assertThat(delivery.at("/attempts/0/answer").asString()).startsWith("451 4.7.1 greylisted");
        assertThat(Instant.parse(delivery.path("nextAttemptAt").asString()))
                .isEqualTo(
                        Instant.parse(delivery.at("/attempts/0/at").asString()).plus(Duration.ofHours(1)));
        operator.get("/api/submissions/unknown").expect(404);
    }

    @Test
    void mendTheAddressAndReplay() {
        String id = site.submit("dead");
        operator.awaitState(id, "dead");
        STACK.forms(forms("mended@example.test"));

        Stack.soon()
                .until(() -> operator.call("POST", "/api/submissions/" + id + "/replay")
                                        .status()
                                == 202
                        && operator.submission(id).path("state").asString().equals("sent"));

        assertThat(STACK.relay.copiesOf(id))
                .extracting(TestRelay.Mail::recipients)
                .containsExactly(List.of("mended@example.test"));
    }

    @Test
    void spamIsReleasedOnce() {
        String id = site.submit("contact", "message=Real&_gotcha=autofill");
        assertThat(operator.awaitState(id, "spam").path("spam").asString()).contains("honeypot");

        Stack.inParallel(
                2,
                2,
                () -> operator.call("POST", "/api/submissions/" + id + "/replay")
                        .expect(202));

        operator.awaitState(id, "sent");
        Stack.soon().until(() -> STACK.status().path("waiting").asInt() == 0);
        assertThat(STACK.relay.copiesOf(id)).hasSize(1);
    }

    @Test
    void anUploadIsOnlyEverADownload() {
        String id = site.upload(
                        "/f/contact", "page", Map.of("pägé.html", "<html><script>alert(1)</script>".getBytes(UTF_8)))
                .id();
        Site.Reply file = operator.get(
                        operator.submission(id).at("/files/0/url").asString())
                .expect(200);
        assertThat(file.body()).isEqualTo("<html><script>alert(1)</script>");
        assertThat(file.header("Content-Type")).isEqualTo("application/octet-stream");
        assertThat(file.header("Content-Disposition")).startsWith("attachment").contains("p%C3%A4g%C3%A9.html");
    }

    /** Last, since its call of /api/retry would hurry what other tests leave waiting. */
    @Test
    @Order(Integer.MAX_VALUE)
    void theOpenApiDescriptionNamesOnlyRoutesThatExist() throws IOException {
        JsonNode paths = JsonMapper.shared()
                .valueToTree(new Yaml().load(Files.readString(Path.of("../docs/openapi.yml"))))
                .path("paths");
        assertThat(paths.propertyNames())
                .contains("/f/{form}", "/submit", "/api/submissions/{id}/replay", "/api/export.csv");
        paths.forEachEntry((path, methods) -> methods.propertyNames().stream()
                .filter(name -> name.matches("get|post|put|patch|delete"))
                .forEach(method -> {
                    String address = path.replace("{form}", "contact")
                            .replace("{number}", "0")
                            .replaceAll("\\{\\w+}", "none");
                    Site.Reply reply = new Operator(
                                    methods.at("/" + method + "/tags/0")
                                                    .asString()
                                                    .equals("console")
                                            ? operator.site()
                                            : site)
                            .call(method.toUpperCase(Locale.ROOT), address);
                    assertThat(reply.body()).as(path).doesNotContain("nothing at this address");
                    assertThat(methods.at("/" + method + "/responses").propertyNames())
                            .as(method + " " + path)
                            .contains("" + reply.status());
                }));
    }
}
