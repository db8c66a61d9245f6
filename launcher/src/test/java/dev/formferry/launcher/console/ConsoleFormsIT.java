package dev.formferry.launcher.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.model.tokens.TokenFile;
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
        assertThat(stack.command("snippet", "quotes").out()).contains("/f/quotes", "name=\"message\"");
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
}
