package dev.formferry.launcher.posting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import jakarta.mail.internet.InternetAddress;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PostingIT {
    private static final String[] BROWSER = {
        "Accept", "text/html", "Origin", "https://site.example", "Referer", "https://site.example/contact/"
    };

    @AutoClose
    static final Stack STACK = new Stack();

    private final Site site = STACK.site;

    @BeforeAll
    static void start() {
        STACK.write("mail.txt", "Dear owner, {{name}} wrote. {{#submission.fields}}[{{name}}]{{/submission.fields}}");
        STACK.write("mail.html", "<p title=\"{{name}}\">{{{name}}}</p>");
        STACK.write("thanks.html", "<style>h1{color:red}</style><h1>Merci: {{message}}</h1>");
        STACK.write("error.html", "<h1>Hélas</h1>{{#errors}}<i>{{message}}</i>{{/errors}}{{form}}");
        STACK.forms("""
                any: {to: owner@example.test, rate-limit: none}
                contact:
                  to: Owner <owner@example.test>
                  cc: cc@example.test
                  bcc: [bcc@example.test, OWNER@example.test]
                  rate-limit: none
                  origins: [https://site.example]
                  subject: Message from {{name}}
                  fields: {name: required, email: required|email}
                own:
                  to: owner@example.test
                  redirect: https://site.example/thanks
                  success-message: C'est parti
                  templates: {text: mail.txt, html: mail.html, thanks: thanks.html, error: error.html}
                  fields: {name: required}
                private: {to: owner@example.test, auth: token}
                once: {to: owner@example.test, rate-limit: 1/hour}
                """).start();
    }

    @Test
    void aPostBecomesAMailWithTheVisitorOnlyAsReplyTo() throws Exception {
        String id = site.submit(
                "contact",
                "name=Roe,+%22Sam%22%0D%0ABcc:+x@example.test&email=sam@visitor.example&_cc=x@example.test&note=%3Cb%3E");

        TestRelay.Mail mail = STACK.relay.awaitMail(id);

        assertThat(mail.recipients()).containsExactly("owner@example.test", "cc@example.test", "bcc@example.test");
        assertThat(mail.header("From")).isEqualTo("Forms <forms@example.test>");
        assertThat(mail.header("Bcc")).isNull();
        assertThat(mail.header("Auto-Submitted")).isEqualTo("auto-generated");
        assertThat(mail.message().getReplyTo()).containsExactly(new InternetAddress("sam@visitor.example"));
        assertThat(mail.message().getSubject()).isEqualTo("Message from Roe, \"Sam\" Bcc: x@example.test");
        assertThat(mail.part("text/plain")).containsSubsequence("Name:", "Email:", "Note:\n<b>");
        assertThat(mail.part("text/html")).contains("&lt;b&gt;");
    }

    @Test
    void aFormsOwnTemplatesAreUsedAndKeepTextAsText() throws Exception {
        TestRelay.Mail mail = STACK.relay.awaitMail(
                site.post("/f/own", "name=%22%3E%3Cb%3E&_subject=Chosen").id());
        assertThat(mail.message().getSubject()).isEqualTo("Chosen");
        assertThat(mail.part("text/plain")).isEqualTo("Dear owner, \"><b> wrote. [name]");
        assertThat(mail.part("text/html")).isEqualTo("<p title=\"&quot;&gt;&lt;b&gt;\">&quot;&gt;&lt;b&gt;</p>");

        Site.Reply thanks = site.get("/f/own/thanks").expect(200);
        assertThat(thanks.body()).endsWith("<h1>Merci: C&#39;est parti</h1>");
        assertThat(thanks.header("Content-Security-Policy"))
                .startsWith("default-src 'none'; style-src 'sha256-")
                .doesNotContain("unsafe", "script-src");
        assertThat(site.post("/f/own", "note=%3Cb%3E", BROWSER).expect(422).body())
                .contains("Hélas", "<i>The name field is required.</i>", "&lt;b&gt;</textarea>");
    }

    @Test
    void web3FormsMarkupWorks() throws Exception {
        JsonNode answer = site.post(
                        "/submit",
                        "{\"access_key\": \"any\", \"subject\": \"Hi\", \"replyto\": \"a@visitor.example\", \"botcheck\": false, \"note\": \"x\"}",
                        "Content-Type",
                        "application/json")
                .expect(200)
                .json();
        assertThat(answer.at("/body/data").toString()).isEqualTo("{\"note\":\"x\"}");
        TestRelay.Mail mail = STACK.relay.awaitMail(answer.path("id").asString());
        assertThat(mail.header("Subject") + " " + mail.header("Reply-To")).isEqualTo("Hi a@visitor.example");
        assertThat(site.post("/submit", "access_key=any&redirect=https://site.example/ok&a=1", BROWSER)
                        .expect(303)
                        .header("Location"))
                .isEqualTo("https://site.example/ok");
    }

    @Test
    void tokensRotateWithoutARestart() {
        site.post("/api/static/private", "a=1").expect(422);
        String old = STACK.command("token", "create", "private").out().strip();
        String next = STACK.command("token", "create", "private").out().strip();
        Stack.soon()
                .until(() -> site.post("/f/private", "a=1", "Authorization", "Bearer " + next)
                                .status()
                        == 200);
        site.post("/api/static/private", "a=1", "X-Static-Site-Token", old).expect(200);

        assertThat(STACK.command(
                                "token",
                                "revoke",
                                STACK.command("token", "list")
                                        .out()
                                        .lines()
                                        .toList()
                                        .get(1)
                                        .substring(0, 8))
                        .exit())
                .isZero();

        Stack.soon()
                .until(() -> site.post("/api/static/private", "a=1", "X-Static-Site-Token", old)
                                .status()
                        == 401);
        assertThat(Stream.generate(() -> site.post("/api/static/private", "vote=5", "X-Static-Site-Token", next)
                                .id())
                        .limit(2))
                .as("two visitors behind one server")
                .doesNotHaveDuplicates();
    }

    @Test
    void aDoubleClickIsOneSubmissionEvenAtTheLimit() {
        Set<String> ids = Set.copyOf(Stack.inParallel(
                8, 8, () -> site.post("/f/once", "message=Twice").id()));
        assertThat(ids).hasSize(1);
        STACK.awaitIdle();
        assertThat(STACK.relay.copiesOf(ids.iterator().next())).hasSize(1);
    }

    @Test
    void aHoneypotHitLooksLikeASuccessAndIsKeptButNotSent() {
        JsonNode answer =
                site.post("/f/contact", "name=Autofilled&_gotcha=x").expect(200).json();
        String id = answer.path("id").asString();
        assertThat(answer.propertyNames()).containsExactly("ok", "id", "next", "message", "success");
        STACK.awaitIdle();
        assertThat(STACK.relay.copiesOf(id)).isEmpty();
        assertThat(STACK.submissions())
                .filteredOn(kept -> kept.id().equals(id))
                .extracting(Submission::spam, Submission::fields)
                .containsExactly(tuple("a honeypot field was filled in", List.of(Field.of("name", "Autofilled"))));
    }

    @Test
    void theLargestPostThatIsAcceptedIsDelivered() throws Exception {
        String worstToEscape = "a" + "%01".repeat(256 * 1024 - 3) + "z";
        assertThat(STACK.relay
                        .awaitMail(site.post("/f/any", "m=" + worstToEscape).id())
                        .part("text/plain"))
                .contains("a" + "\u0001".repeat(256 * 1024 - 3) + "z");
    }

    @Test
    void thePublicPortServesNothingOfTheOperators() {
        Stream.of("/actuator/health/liveness", "/actuator/prometheus", "/api/submissions", "/login", "/")
                .forEach(path -> site.get(path).expect(404));
        assertThat(site.get("/f/any", "Accept", "text/html").expect(405).body()).contains("method=&quot;post&quot;");
    }
}
