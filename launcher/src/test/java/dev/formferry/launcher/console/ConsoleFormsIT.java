package dev.formferry.launcher.console;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.tokens.TokenFile;
import java.net.http.HttpRequest;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConsoleFormsIT {
    @AutoClose
    final Stack stack = new Stack();

    @Test
    void aFormIsThereAtOnceAndItsWaitingMailOutlivesIt() {
        Operator operator = stack.console("console");
        Node ingest = stack.ingest(stack.site);
        stack.site.post("/f/quotes", "a=b").expect(404);
        operator.call("PUT", "/api/forms/contact", "{'to': 'a@example.test'}").expect(409);
        operator.call("DELETE", "/api/forms/contact").expect(409);
        assertThat(operator.call("PUT", "/api/forms/quotes", "{'to': 'nobody', 'fields': {'a': 'requird'}}")
                        .expect(422)
                        .json()
                        .path("mistakes")
                        .propertyNames())
                .containsExactly("to", "fields.a");

        operator.call("PUT", "/api/forms/quotes", "{'to': 'quotes@example.test', 'fields': {'message': 'required'}}")
                .expect(200);
        stack.site.post("/submit", "access_key=quotes&a=b").expect(422);
        String waiting = stack.site.submit("quotes");
        assertThat(operator.get("/api/forms").json().propertyNames()).containsExactly("contact", "quotes");
        // Ingest notes its port a moment after its start.
        Stack.soon()
                .untilAsserted(
                        () -> assertThat(stack.command("snippet", "quotes").out())
                                .contains("localhost:" + stack.site.port() + "/f/quotes", "name=\"message\""));
        assertThat(stack.command("preview", "quotes", "--out", stack.folder.toString())
                        .out())
                .contains("quotes-mail.eml");

        ingest.close();
        stack.startUnready(node -> node.ingest(TokenFile.beside(stack.config), FreePorts.socket(stack.site.port())));
        assertThat(Stack.soon().until(() -> stack.site.post("/f/quotes", "a=b").status(), status -> status != 503))
                .isEqualTo(422);

        operator.call("DELETE", "/api/forms/quotes").expect(204);
        operator.get("/api/forms/quotes").expect(404);
        Stack.soon().until(() -> stack.site.post("/f/quotes", "a=b").status() == 404);
        stack.relay.start();
        stack.worker();
        assertThat(stack.relay.awaitMail(waiting).recipients()).containsExactly("quotes@example.test");

        operator.call("PUT", "/api/forms/later", "{'to': 'console@example.test'}")
                .expect(200);
        stack.forms("later: {to: file@example.test}");
        Stack.soon().until(() -> operator.get("/api/forms/later").body().contains("file@"));
    }

    @Test
    void aReusedNameInheritsNothingAndOnlyARestoreContinuesAForm() {
        String clinic = "{'to': 'clinic@example.test', 'fields': {'email': 'unique'}}";
        String post =
                "email=a@example.test&message=Our+agency+puts+small+firms+on+top+of+every+search+engine+within+thirty+days";
        Operator operator = stack.console("console");
        stack.ingest(stack.site);
        operator.call("PUT", "/api/forms/shared", clinic).expect(200);
        String old = Stack.soon()
                .until(() -> stack.site.post("/f/shared", post), reply -> reply.status() == 200)
                .id();
        operator.call("POST", "/api/submissions/" + old + "/spam").expect(202);
        Stack.soon().until(() -> stack.current(Topic.FILTERS).containsKey("model/shared"));

        operator.call("DELETE", "/api/forms/shared").expect(204);
        Stack.soon().until(() -> stack.site.post("/f/shared", "").status() == 404);
        operator.call("PUT", "/api/forms/shared", clinic.replace("clinic", "plumber"))
                .expect(200);
        String fresh = stack.site.post("/f/shared", post).id();

        assertThat(operator.ids("form=shared")).containsExactly(fresh);
        assertThat(operator.ids("form=shared&q=agency")).containsExactly(fresh);
        assertThat(operator.ids("form=shared~0")).containsExactly(old);
        operator.call("POST", "/api/submissions/" + old + "/not-spam").expect(202);
        stack.relay.start();
        stack.worker();
        assertThat(stack.relay.awaitMail(old).recipients()).containsExactly("clinic@example.test");
        assertThat(stack.relay.awaitMail(fresh).recipients()).containsExactly("plumber@example.test");

        operator.call("POST", "/api/forms/shared/restore").expect(409);
        operator.call("DELETE", "/api/forms/shared").expect(204);
        operator.call("POST", "/api/forms/shared/restore").expect(200);
        assertThat(operator.ids("form=shared")).containsExactly(fresh);

        operator.call("DELETE", "/api/forms/shared").expect(204);
        operator.call("PUT", "/api/forms/shared", clinic).expect(200);
        assertThat(operator.ids("form=shared"))
                .as("with the very settings of the first")
                .isEmpty();
        assertThat(stack.current(Topic.FORMS)).containsOnlyKeys("form/shared", "form/shared~0", "form/shared~1");
        operator.call("POST", "/api/forms/never/restore").expect(404);
    }

    @Test
    void aFormThatReturnsToTheFileForSomebodyElseGetsNothingUntilItIsJoined() {
        stack.forms("shared: {to: clinic@example.test, rate-limit: none}");
        Operator operator = stack.console("console");
        stack.ingest(stack.site);
        String old = stack.site.submit("shared");
        stack.forms(Stack.CONTACT);
        Stack.soon().until(() -> stack.current(Topic.WORKERS).containsKey("file-form/contact"));
        Stack.soon().until(() -> stack.site.post("/f/shared", "").status() == 404);
        stack.forms("shared: {to: locum@example.test, rate-limit: none, fields: {email: unique}}");
        Stack.soon()
                .until(() -> stack.site.post("/f/shared", "").status() != 404
                        && operator.get("/api/forms/shared").body().contains("locum"));
        String fresh = stack.site.submit("shared", "email=a@visitor.example");
        stack.relay.start();
        stack.worker();
        operator.awaitState(fresh, "sent");
        operator.awaitState(old, "retrying");
        assertThat(operator.ids("form=shared")).containsExactly(fresh);

        operator.call("POST", "/api/forms/shared/join").expect(200);
        assertThat(stack.relay.awaitMail(old).recipients()).containsExactly("locum@example.test");
        assertThat(operator.ids("form=shared")).containsExactly(fresh, old);
        operator.call("POST", "/api/forms/shared/join").expect(404);
        stack.site.post("/f/shared", "email=a@visitor.example").expect(422);
    }

    @Test
    void aConsoleFormGetsNeitherTheSubmissionsNorTheTokensOfOneThatHasLeftTheFile() {
        stack.forms("moved: {to: a@example.test}");
        String token = TokenFile.beside(stack.config)
                .create("moved", Instant.now().minusSeconds(60))
                .token();
        Operator operator = stack.start().console("console");
        String old = stack.site.submit("moved");
        operator.awaitState(old, "sent");
        stack.forms(Stack.CONTACT);
        Stack.soon().until(() -> operator.get("/api/forms/moved").status() == 404);

        operator.call("PUT", "/api/forms/moved", "{'to': 'a@example.test', 'auth': 'token'}")
                .expect(200);
        assertThat(operator.ids("form=moved")).isEmpty();
        Stack.soon()
                .until(() -> stack.site
                                .post("/f/moved", "", "X-Static-Site-Token", token)
                                .status()
                        == 401);
        operator.call("POST", "/api/forms/moved/join").expect(200);
        assertThat(operator.ids("form=moved")).containsExactly(old);
    }

    @Test
    void aFormThatLeftTheFileUnderAnEarlierReleaseIsNotInheritedEither() {
        stack.ingest(stack.site);
        Submission old = Samples.of("former", List.of(), null, Instant.now().minusSeconds(60));
        stack.store(SUBMISSION.put(0, old.id(), old));
        Operator operator = stack.console("console");
        Stack.soon().until(() -> stack.current(Topic.FORMS).containsKey("file-form/former~0"));

        stack.forms("former: {to: another@example.test}");
        Stack.soon().until(() -> operator.get("/api/forms/former").status() == 200);
        assertThat(operator.ids("form=former")).isEmpty();
        assertThat(operator.ids("form=former~0")).containsExactly(old.id());
    }

    @Test
    void aChangeThatIsBasedOnAnEarlierVersionIsRefused() {
        Operator operator = stack.console("console");
        String form = "{'to': 'a@example.test', 'captcha': {'provider': 'altcha', 'secret': '%s'}}";
        assertThat(change(operator, "PUT", form.formatted("one"), "*")).isEqualTo(412);
        String first =
                operator.call("PUT", "/api/forms/edited", form.formatted("one")).header("ETag");
        assertThat(operator.get("/api/forms/edited").header("ETag")).isEqualTo(first);

        assertThat(change(operator, "PUT", form.formatted("two"), "\"other\", W/" + first))
                .isEqualTo(200);

        assertThat(change(operator, "PUT", form.formatted("three"), first)).isEqualTo(412);
        assertThat(change(operator, "DELETE", "", first)).isEqualTo(412);
        assertThat(change(operator, "DELETE", "", "*")).isEqualTo(204);
    }

    private static int change(Operator operator, String method, String json, String ifMatch) {
        return operator.site()
                .send(
                        method,
                        "/api/forms/edited",
                        HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')),
                        "Authorization",
                        "Bearer " + Operator.TOKEN,
                        "If-Match",
                        ifMatch)
                .status();
    }
}
