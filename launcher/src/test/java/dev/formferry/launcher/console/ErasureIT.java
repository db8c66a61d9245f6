package dev.formferry.launcher.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.storage.records.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ErasureIT {
    @AutoClose
    final Stack stack = new Stack().forms("""
            contact: {to: owner@example.test, rate-limit: none, uploads: true}
            grey: {to: grey@example.test}
            dead: {to: dead@example.test}
            """).retry("5d", "1h");

    private final Site site = stack.site;

    @BeforeEach
    void refuseSome() {
        stack.relay.onRecipient = recipient -> {
            if (recipient.startsWith("grey")) {
                throw TestRelay.reply("451 4.7.1 later");
            }
            if (recipient.startsWith("dead")) {
                throw TestRelay.reply("550 5.1.1 no");
            }
        };
    }

    @Test
    void whatIsErasedIsGoneCancelledAndStaysGoneAfterARebuild() throws IOException {
        stack.relay.start();
        stack.ingest(site);
        Node worker = stack.worker();
        Operator operator = stack.console("console");
        List<String> erased = new ArrayList<>(List.of(
                site.submit("grey", "email=Gone@b%C3%BCcher.example&note=unmistakable"),
                site.submit(
                        "dead", "boss_email=b@visitor.example&contact=%E2%80%8FGone+<gone@xn--bcher-kva.example>")));
        List<String> kept = List.of(
                site.submit("contact", "email=not.gone@b%C3%BCcher.example"),
                site.submit("dead"),
                site.submit("grey"),
                site.submit("contact", "_gotcha=x"));
        Stack.soon().until(() -> stack.records(Topic.OUTCOMES).size() == 5);
        worker.close();
        String queued = site.upload("/f/contact", "cv", Map.of("cv.txt", "private".getBytes(UTF_8)))
                .id();
        erased.add(queued);

        operator.call("DELETE", "/api/submissions/" + queued).expect(204);
        assertThat(operator.call("DELETE", "/api/submissions?email=gone@B%C3%BCcher.example")
                        .json()
                        .path("erased")
                        .asInt())
                .isEqualTo(2);

        assertThat(operator.ids("")).containsExactlyInAnyOrderElementsOf(kept);
        erased.forEach(id -> operator.get("/api/submissions/" + id).expect(404));
        assertThat(stack.filesIn("uploads")).isEmpty();
        assertThat(stack.dead()).hasSize(1);
        assertThat(stack.filesContaining("unmistakable", "console")).isEmpty();

        stack.relay.onRecipient = recipient -> {};
        stack.retry("5d", "100ms").worker();
        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactlyInAnyOrder(kept.get(0), kept.get(2));

        List<JsonNode> before = kept.stream().map(operator::submission).toList();
        String exported = operator.get("/api/export.jsonl").body();
        Files.delete(stack.folder.resolve("console/console.db"));
        Stack.soon()
                .until(() -> Files.exists(stack.folder.resolve("console/console.db"))
                        && operator.get("/api/submissions").status() == 200);
        assertThat(operator.get("/api/export.jsonl").body()).isEqualTo(exported);
        assertThat(kept.stream().map(operator::submission)).containsExactlyElementsOf(before);
    }

    @Test
    void anAddressAndAFormNarrowTheListTheExportsAndAnErasure() {
        Operator operator = stack.start().console("console");
        String here = site.submit("contact", "email=Ann@visitor.example");
        String spam = site.submit("contact", "email=ann@visitor.example&_gotcha=x");
        String another = site.submit("contact", "email=jo.ann@visitor.example");
        String elsewhere = site.submit("grey", "email=ann@visitor.example");

        assertThat(operator.ids("email=ann@visitor.example")).containsOnly(here, spam, elsewhere);
        for (String format : List.of("csv", "jsonl")) {
            assertThat(operator.get("/api/export." + format + "?email=ann@visitor.example&form=contact")
                            .body())
                    .contains(here, spam)
                    .doesNotContain(another, elsewhere);
        }
        operator.call("DELETE", "/api/submissions?email=ann@visitor.example&form=contact")
                .expect(200);
        assertThat(operator.ids("")).containsOnly(another, elsewhere);
    }

    @Test
    void whatIsPostedAgainAfterItsErasureIsDelivered() {
        Site second = new Site(FreePorts.next());
        stack.ingest(site);
        stack.ingest(second);
        Operator operator = stack.console("console");
        String id =
                site.post("/f/contact", "message=Again", "Idempotency-Key", "k").id();
        operator.call("DELETE", "/api/submissions/" + id).expect(204);
        stack.relay.start();
        stack.worker();
        stack.awaitIdle();
        assertThat(stack.relay.all()).isEmpty();

        assertThat(second.post("/f/contact", "message=Again", "Idempotency-Key", "k")
                        .id())
                .isEqualTo(id);

        stack.relay.awaitMail(id);
        operator.awaitState(id, "sent");
    }

    @Test
    void anErasureThatIsCutShortStopsTheMail() throws IOException {
        stack.ingest(site);
        Operator operator = stack.console("console");
        String id = site.upload("/f/contact", "cv", Map.of("cv.txt", "private".getBytes(UTF_8)))
                .id();
        Path file = stack.filesIn("uploads").get(0);
        Files.delete(file);
        Files.createDirectories(file.resolve("obstacle"));

        assertThat(operator.call("DELETE", "/api/submissions/" + id).expect(503).body())
                .contains("keeps trying");
        stack.relay.start();
        stack.worker();
        stack.awaitIdle();
        assertThat(stack.relay.all()).isEmpty();
        operator.awaitState(id, "dead");

        operator.call("POST", "/api/submissions/" + id + "/resend").expect(404);
    }

    @Test
    void whatOneConsoleHasErasedAnotherCannotRelease() {
        stack.ingest(site);
        Operator erasing = stack.console("one");
        Operator releasing = stack.console("another");
        String erasedFirst = "/api/submissions/" + site.submit("contact", "_gotcha=x&first=erased");
        String releasedFirst = "/api/submissions/" + site.submit("contact", "_gotcha=x&first=released");

        releasing.get(erasedFirst).expect(200);
        erasing.call("DELETE", erasedFirst).expect(204);
        releasing.call("POST", erasedFirst + "/not-spam").expect(404);
        releasing.call("POST", releasedFirst + "/not-spam").expect(202);
        erasing.call("DELETE", releasedFirst).expect(204);

        assertThat(stack.current(Topic.SUBMISSIONS)).isEmpty();

        stack.relay.start();
        stack.worker();
        stack.awaitIdle();
        assertThat(stack.relay.all()).isEmpty();
    }

    @Test
    void erasedMailUsesUpNoTrialDuringAnOutage() {
        Operator operator = stack.startRoles().console("console");
        Stack.inParallel(4, 40, () -> site.submit("contact", "email=gone@visitor.example"));
        operator.call("DELETE", "/api/submissions?email=gone@visitor.example").expect(200);
        String kept = site.submit("contact");

        // At one for each trial, the erased ones would take minutes to leave the queue.
        Stack.soon().until(() -> stack.records(Topic.OUTCOMES).size() == 80);
        stack.relay.start();

        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactly(kept);
    }

    @Test
    void aDamagedIndexIsRebuilt() {
        String id = stack.start().site.submit("contact");
        stack.write("console/console.db", "not a database ".repeat(500));
        assertThat(stack.console("console")
                        .awaitState(id, "sent")
                        .at("/fields/message")
                        .asString())
                .isEqualTo("Hello");
    }

    @Test
    void neitherAWebhookThatFailsNorTheFormsRemovalHoldsUpItsRetention() {
        stack.forms("contact: {to: owner@example.test, retention: 1s, webhooks: {url: 'http://127.0.0.1:"
                        + FreePorts.next() + "/'}}")
                .start();
        String id = site.submit("contact");
        Stack.soon()
                .until(() -> stack.current(Topic.OUTCOMES).size() == 2
                        && stack.current(Topic.WORKERS).containsKey("file-form/contact"));

        stack.forms("other: {to: owner@example.test}").console("console");

        Stack.soon().until(() -> stack.current(Topic.SUBMISSIONS).isEmpty());
        assertThat(stack.current(Topic.CANCELLED)).containsOnlyKeys(id);
    }
}
