package dev.formferry.launcher.console;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.Topic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class CorrectionsIT {
    @AutoClose
    final Stack stack = new Stack()
            .forms("contact: {to: owner@example.test, rate-limit: none, fields: {email: required|email|unique}}");

    private Operator operator;

    private Site.Reply edit(String id, String fields) {
        return operator.call("PATCH", "/api/submissions/" + id, "{'fields': {" + fields + "}}");
    }

    @Test
    void anEditSendsNothingAndTheNextAttemptUsesIt() throws Exception {
        stack.settings.put("console", Map.of("url", "https://console.example.test"));
        stack.relay.start();
        stack.ingest(stack.site);
        operator = stack.console("console");
        String id = stack.site.submit("contact", "email=kit@gmial.example&message=Typo");
        String other = stack.site.submit("contact", "email=taken@visitor.example");
        assertThat(edit(id, "'email': 'nonsense'").expect(422).body()).contains("valid email");
        assertThat(edit(id, "'email': 'TAKEN@visitor.example'").expect(422).body())
                .contains("already");
        edit(id, "'_gotcha': 'x'").expect(422);
        edit(id, "'email': ' kit@visitor.example '").expect(200);
        stack.worker();
        TestRelay.Mail first = stack.relay.awaitMail(id);
        assertThat(first.header("Reply-To")).isEqualTo("kit@visitor.example");
        assertThat(first.part("text/plain")).contains("https://console.example.test/submissions/" + id);
        stack.site.post("/f/contact", "email=kit@visitor.example").expect(422);
        stack.site.submit("contact", "email=kit@gmial.example");

        operator.awaitState(id, "sent");
        JsonNode edited = edit(id, "'message': 'Mended'").expect(200).json();
        assertThat(edited.path("changes").findValuesAsString("before")).containsExactly("kit@gmial.example", "Typo");
        assertThat(operator.ids("q=mended")).containsExactly(id);
        assertThat(operator.ids("q=typo")).isEmpty();
        stack.awaitIdle();
        assertThat(stack.relay.copiesOf(id)).hasSize(1);
        operator.call("POST", "/api/submissions/" + id + "/resend").expect(202);
        Stack.soon().until(() -> stack.relay.copiesOf(id).size() == 2);
        TestRelay.Mail second = stack.relay.copiesOf(id).get(1);
        assertThat(second.part("text/plain")).contains("Mended");
        assertThat(second.header("Message-ID")).isNotEqualTo(first.header("Message-ID"));
        JsonNode shown = operator.awaitState(id, "sent");
        assertThat(stack.console("rebuilt").submission(id)).isEqualTo(shown);

        edit(other, "'_replyto': 'second@visitor.example'").expect(200);
        assertThat(operator.submission(other).path("replyTo").asString()).isEqualTo("second@visitor.example");
        assertThat(operator.call("DELETE", "/api/submissions?email=kit@gmial.example")
                        .json()
                        .path("erased")
                        .asInt())
                .as("the one that has the address, and the one that had it")
                .isEqualTo(2);
        assertThat(stack.current(Topic.CORRECTIONS)).containsOnlyKeys(other);
        assertThat(stack.filesContaining("Mended", "console")).isEmpty();
        Stack.soon()
                .until(() -> stack.site
                                .post("/f/contact", "email=kit@visitor.example")
                                .status()
                        == 200);
    }

    @Test
    void whatIsDeadOrDiscardedCanBeSentAgainToo() {
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 no such user");
        };
        operator = stack.start().console("console");
        List<String> ids = List.of(
                stack.site.submit("contact", "email=a@visitor.example"),
                stack.site.submit("contact", "email=b@visitor.example"));
        stack.awaitDead(2);
        edit(ids.get(1), "'message': 'Mended'").expect(200);
        assertThat(stack.command("dead", "show", ids.get(1)).out()).contains("message: Mended");
        stack.command("dead", "discard", ids.get(0));
        stack.relay.onRecipient = recipient -> {};
        ids.forEach(id ->
                operator.call("POST", "/api/submissions/" + id + "/resend").expect(202));
        ids.forEach(id -> operator.awaitState(id, "sent"));
        assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aMarkHoldsWaitingMailAndDeadLettersUntilNotSpamSendsThem() {
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 No such user");
        };
        stack.relay.start();
        stack.ingest(stack.site);
        operator = stack.console("console");
        String early = stack.site.submit("contact", "email=a@visitor.example");
        String late = stack.site.submit("contact", "email=b@visitor.example");
        operator.call("POST", "/api/submissions/" + early + "/spam").expect(202);
        stack.worker();
        operator.awaitState(late, "dead");

        operator.call("POST", "/api/submissions/" + late + "/spam").expect(202);

        assertThat(operator.submission(late).path("state").asString()).isEqualTo("spam");
        operator.awaitState(early, "spam");
        assertThat(stack.dead()).isEmpty();
        await().until(() ->
                stack.records(OUTCOME).stream().filter(Outcome::isHeld).count() == 2);

        stack.relay.onRecipient = recipient -> {};
        for (String id : List.of(early, late)) {
            operator.call("POST", "/api/submissions/" + id + "/not-spam").expect(202);
            operator.awaitState(id, "sent");
        }
    }
}
