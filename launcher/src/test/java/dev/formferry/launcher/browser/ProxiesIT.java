package dev.formferry.launcher.browser;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.Tools;
import dev.formferry.model.records.Field;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The proxy files that we ship, with only their names, ports and certificates changed. */
class ProxiesIT {
    private static final String UPLOAD = """
            async size => {
              const body = new FormData();
              body.set("cv", new Blob([new Uint8Array(size)]), "cv.bin");
              const answer = await (await fetch("/f/contact", {method: "POST", body})).json();
              return answer.next || answer.error;
            }""";

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    private final int formsPort = FreePorts.next();
    private final int consolePort = FreePorts.next();

    @ParameterizedTest
    @ValueSource(strings = {"caddy", "nginx"})
    void aVisitorPostsAndAnOperatorReplaysOverHttps(String proxy) throws IOException {
        stack.settings.put("trusted-proxies", "127.0.0.1");
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 no such user");
        };
        stack.forms("contact: {to: owner@example.test, hosted: true, uploads: true}")
                .start();
        Operator operator = stack.console("console");
        start(proxy, operator.site().port());
        String forms = "https://localhost:" + formsPort;
        String console = "https://localhost:" + consolePort;

        Page visitor = chromium.open(forms + "/f/contact", true);
        visitor.getByLabel("Email").fill("kit@visitor.example");
        visitor.getByLabel("Message").fill("Through " + proxy);
        visitor.locator("button").click();
        PlaywrightAssertions.assertThat(visitor.locator(".formferry-success")).isVisible();
        String id = stack.awaitDead(1).get(0).path("id").asString();
        assertThat(visitor.evaluate(UPLOAD, 15 << 20)).isEqualTo(forms + "/f/contact/thanks");
        assertThat(visitor.evaluate(UPLOAD, 30 << 20))
                .isEqualTo("The files are too large: the limit is 15 MiB in all.");
        stack.awaitDead(2);

        for (int guess = 0; guess < 11; guess++) {
            operator.site()
                    .get("/api/submissions", "Authorization", "Bearer guess", "X-Forwarded-For", "192.0.2.1")
                    .expect(guess < 10 ? 401 : 429);
        }
        Page page = chromium.open(console + "/submissions/" + id, true);
        page.getByLabel("Admin token").fill(Operator.TOKEN);
        page.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(page).hasURL(console + "/submissions/" + id);
        assertThat(page.context().cookies()).isNotEmpty().allMatch(cookie -> cookie.secure);
        stack.relay.onRecipient = recipient -> {};
        page.getByText("Replay", new Page.GetByTextOptions().setExact(true)).click();
        stack.relay.awaitMail(id);
        assertThat(page.navigate(console + "/actuator/prometheus").status()).isEqualTo(404);

        String link = console + stack.lastConsole().loginLink();
        PlaywrightAssertions.assertThat(chromium.open(link, true).locator("h1")).hasText("Overview");
        PlaywrightAssertions.assertThat(chromium.open(link, true).locator("[role=alert]"))
                .containsText("has been used");
    }

    @ParameterizedTest
    @ValueSource(strings = {"caddy", "nginx"})
    void aPostWaitsInTheProxyWhileFormferryRestarts(String proxy) throws IOException {
        stack.forms("contact: {to: owner@example.test, hosted: true}").relay.start();
        stack.worker();
        Node ingest = stack.ingest(stack.site);
        start(proxy, FreePorts.next());
        Page visitor = chromium.open("https://localhost:" + formsPort + "/f/contact", true);
        visitor.getByLabel("Email").fill("kit@visitor.example");
        visitor.getByLabel("Message").fill("Sent during a restart");

        ingest.close();
        // Hanging up once shows that the proxy has tried, and has found nobody.
        try (ServerSocket absent = new ServerSocket(stack.site.port(), 1, InetAddress.getLoopbackAddress())) {
            absent.setSoTimeout(60_000);
            visitor.locator("button").click();
            absent.accept().close();
        }
        stack.ingest(stack.site);

        visitor.locator(".formferry-success").waitFor();
        assertThat(stack.submissions()).singleElement().satisfies(held -> {
            assertThat(held.fields()).contains(new Field("message", List.of("Sent during a restart"), false));
            stack.relay.awaitMail(held.id());
        });
    }

    private void start(String proxy, int opsPort) throws IOException {
        String folder = stack.folder.toString();
        Tools.run(
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=localhost",
                "-addext",
                "subjectAltName=DNS:localhost",
                "-keyout",
                folder + "/privkey.pem",
                "-out",
                folder + "/fullchain.pem");
        String shipped = Files.readString(
                        Path.of("../packaging/proxy", proxy.equals("caddy") ? "Caddyfile" : "nginx.conf"))
                .replace(":8080", ":" + stack.site.port())
                .replace(":8081", ":" + opsPort);
        String tls = " {\ntls " + folder + "/fullchain.pem " + folder + "/privkey.pem";
        stack.write(
                "proxy.conf",
                proxy.equals("caddy")
                        ? "{\nadmin off\nauto_https off\ndefault_bind 127.0.0.1\n}\n"
                                + shipped.replace("forms.example.com {", "localhost:" + formsPort + tls)
                                        .replace("console.example.com {", "localhost:" + consolePort + tls)
                        : "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
                                + Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                                        .map(kind -> kind + "_temp_path temporary;")
                                        .collect(joining())
                                + "\n"
                                + shipped.replaceFirst("listen 443", "listen 127.0.0.1:" + formsPort)
                                        .replace("listen 443", "listen 127.0.0.1:" + consolePort)
                                        .replaceAll("/etc/letsencrypt/live/[^/]+", folder)
                                + "}");
        String program = Tools.onPath(proxy).toString();
        ProcessBuilder command = proxy.equals("caddy")
                ? new ProcessBuilder(program, "run", "--adapter", "caddyfile", "--config", folder + "/proxy.conf")
                : new ProcessBuilder(program, "-e", "stderr", "-p", folder, "-c", "proxy.conf");
        command.environment().putAll(Map.of("XDG_DATA_HOME", folder, "XDG_CONFIG_HOME", folder));
        Process process = command.redirectErrorStream(true)
                .redirectOutput(stack.folder.resolve("proxy.log").toFile())
                .start();
        stack.own(() -> process.destroyForcibly().waitFor());
        Stack.soon()
                .until(() -> !process.isAlive() || (FreePorts.listens(formsPort) && FreePorts.listens(consolePort)));
        assertThat(process.isAlive())
                .as(Files.readString(stack.folder.resolve("proxy.log")))
                .isTrue();
    }
}
