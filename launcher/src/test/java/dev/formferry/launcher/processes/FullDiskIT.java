package dev.formferry.launcher.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The data folder is a small tmpfs, in a namespace that a process of the test's holds open. */
@Tag("drill")
class FullDiskIT {

    @AutoClose
    final Stack stack = new Stack();

    private final String kafkaPort = String.valueOf(FreePorts.next());
    private Process namespace;
    private String password;

    @BeforeEach
    void mount() throws IOException {
        stack.kafka = "127.0.0.1:" + kafkaPort;
        Path data = Files.createDirectory(stack.folder.resolve("data"));
        // The test's own commands run outside the namespace, and see the folder as it is beneath the mount.
        password = BrokerContact.publish(data, Integer.parseInt(kafkaPort), BrokerLogin.NONE)
                .login()
                .password();
        namespace = new ProcessBuilder(
                        Tools.onPath("unshare").toString(),
                        "-rm",
                        "sh",
                        "-c",
                        "mount -t tmpfs -o size=200m none \"$0\" && echo mounted && exec cat",
                        data.toString())
                .redirectErrorStream(true)
                .start();
        stack.own(namespace::destroy);
        assertThat(namespace.inputReader(UTF_8).readLine()).isEqualTo("mounted");
    }

    @Test
    void belowTheFloorPostsAreRefusedMailGoesOnAndAllSayWhy() {
        Role serve = serve().awaitReady();
        List<String> accepted = new ArrayList<>();
        String text = "message=" + "x".repeat(200_000) + "&n=";
        Supplier<Site.Reply> post = () -> stack.site.post("/f/contact", text + accepted.size());
        Site.Reply reply = post.get();
        for (; reply.status() == 200; reply = post.get()) {
            accepted.add(reply.id());
        }
        assertThat(reply.expect(503).body()).contains("disk is full");
        inside("fallocate -l $(($(df --output=avail data | tail -n 1) - 20000))K data/other");
        assertThat(stack.awaitTrouble("disk_full").path("summary").asString()).contains("the disk is full");
        serve.awaitOutput("the disk is full");

        stack.relay.start();
        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(accepted);
    }

    @Test
    void aBackupStopsShortOfTheFloorAndLeavesNothingBehind() {
        Role serve = serve().awaitReady();
        Random random = new Random(1);
        for (int post = 0; post < 100; post++) {
            byte[] noise = new byte[150_000];
            random.nextBytes(noise);
            stack.site
                    .post("/f/contact", "message=" + Base64.getUrlEncoder().encodeToString(noise))
                    .expect(200);
        }
        // The index is on the same disk, and must have stopped growing.
        Operator operator = new Operator(serve.ops);
        Stack.soon()
                .until(() -> operator.get("/api/submissions?limit=1").status() == 200
                        && operator.ids("limit=100").size() == 100);
        // The floor is 32 MiB, and the archive would take about 18.
        inside("fallocate -l $(($(df --output=avail data | tail -n 1) - 48000))K data/other");

        Role backup = stack.own(new Role(
                entry(),
                stack.folder,
                Map.of("FORMFERRY_KAFKA_PASSWORD", password),
                List.of(),
                "backup",
                "data/backup.tar.gz",
                "--kafka",
                stack.kafka));
        assertThat(backup.awaitExit()).isOne();
        assertThat(backup.output()).containsOnlyOnce("was not made: the disk is full");
        inside("! ls -a data | grep backup");
        stack.site.submit("contact");
    }

    @Test
    void aStartOnADiskThatSomethingElseHasFilledSaysSoAndWorksOnceThereIsRoom() {
        Role serve = serve().awaitReady();
        String id = stack.site.submit("contact");
        serve.kill();
        inside("rm data/reserve; cat /dev/zero > data/other || true");

        Role restarted = serve();
        assertThat(restarted.awaitExit()).isEqualTo(1);
        assertThat(restarted.output()).contains("the disk is full").doesNotContain("unsafe", "\tat ");

        inside("rm data/other");
        stack.relay.start();
        serve();
        stack.relay.awaitMail(id);
    }

    private List<String> entry() {
        return List.of(
                "nsenter",
                "--target",
                "" + namespace.pid(),
                "--user",
                "--mount",
                "--preserve-credentials",
                "env",
                "--chdir",
                stack.folder.toString());
    }

    private void inside(String command) {
        Tools.run(
                "nsenter",
                Stream.concat(entry().stream().skip(1), Stream.of("sh", "-c", command))
                        .toArray(String[]::new));
    }

    private Role serve() {
        return stack.own(new Role(
                entry(),
                stack.save().folder,
                Map.of("FORMFERRY_ADMIN_TOKEN", Operator.TOKEN, "FORMFERRY_KAFKA_PASSWORD", password),
                List.of(),
                "serve",
                "--port",
                "" + stack.site.port(),
                "--kafka-port",
                kafkaPort));
    }
}
