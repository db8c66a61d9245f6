package dev.formferry.launcher.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.storage.records.RecordType;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConsolePagesIT {
    private static final String MARKUP = "\"'><img src=x class=injected>";

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack()
            .forms(
                    "contact: {to: owner@example.test, rate-limit: none, uploads: true, subject: 'From {{name}}', fields: {email: email}}");

    private final TestRelay relay = stack.relay;
    private Operator operator;
    private Page page;

    @BeforeEach
    void logIn() {

        operator = stack.start().console("console");
        page = chromium.open(operator.site().url("/"), true);

        page.getByLabel("Admin token").fill(Operator.TOKEN);
        page.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(page.locator("main")).containsText("Mail is flowing.");
    }

    @AfterEach
    void noPageComplained() {
        assertThat(chromium.complaints).isEmpty();
    }

    @Test
    void anOperatorFindsADeadLetterReplaysItAndSeesItArrive() {
        visit("Inbox");
        PlaywrightAssertions.assertThat(page.locator("main")).containsText("No submissions yet");
        Chromium.photograph(page, "console-empty");
        AtomicInteger answers = new AtomicInteger();
        relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 No such user, queue id 4XkQ9z0Wb7z" + answers.incrementAndGet());
        };
        String id = stack.site.submit("contact", "name=Visitor&email=a@visitor.example&message=Is+the+ferry+running?");
        List<String> others = stack.site.submit("contact", 3);
        PlaywrightAssertions.assertThat(page.locator(".row .badge.dead")).hasCount(4);

        visit("Dead letters");
        PlaywrightAssertions.assertThat(page.locator("h2")).hasText("4 550 5.1.1 No such user, queue id …");
        PlaywrightAssertions.assertThat(page.locator(".letter").first()).containsText("owner@example.test");
        Chromium.photograph(page, "console-dead");
        page.getByLabel("Select " + others.get(0)).check();
        page.onceDialog(Dialog::accept);
        press("Discard selected");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS)).hasText("Discarded 1 dead letter.");
        visit("Overview");
        PlaywrightAssertions.assertThat(page.locator(".tile[href='/dead'] strong"))
                .hasText("3");
        PlaywrightAssertions.assertThat(page.locator("#attention"))
                .containsText(Pattern.compile("contact.*cannot deliver its mail"));
        Chromium.photograph(page, "console-attention");
        visit("Dead letters");
        relay.onRecipient = recipient -> {};
        visit(id);
        press("Replay");

        relay.awaitMail(id);
        PlaywrightAssertions.assertThat(page.locator("h1 .badge")).hasText("sent");
        PlaywrightAssertions.assertThat(page.locator(".timeline"))
                .containsText(Pattern.compile("550 5.1.1[\\s\\S]*250"));
        PlaywrightAssertions.assertThat(page.frameLocator("iframe").locator("body"))
                .containsText("Is the ferry running?");
        Chromium.photograph(page, "console-submission");
        visit("Dead letters");
        press("Replay these");
        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrder(id, others.get(1), others.get(2));
    }

    @Test
    void anOperatorSeesWhyMailIsHeldAndTriesAgainWithoutWaiting() {
        Logs logs = stack.own(new Logs());
        stack.retry("5d", "1h");
        Stack.soon().until(() -> !logs.containing("Reloaded").isEmpty());
        relay.onSender = session -> {
            throw TestRelay.reply("553 5.7.1 The sender's domain is not verified");
        };
        String id = stack.site.submit("contact");
        PlaywrightAssertions.assertThat(page.locator(".status"))
                .containsText(Pattern.compile("Mail is held[\\s\\S]*not verified"));
        Chromium.photograph(page, "console-held");
        relay.onSender = session -> {};

        press("Try now");

        relay.awaitMail(id);
        PlaywrightAssertions.assertThat(page.locator(".status")).containsText("Mail is flowing.");
    }

    @Test
    void anOperatorSeesWhatTheAuditHasFoundAndDismissesALoss() {
        stack.site.submit("contact");
        stack.store(RecordsLost.TYPE.put(
                RecordType.ONLY, new RecordsLost(Instant.now(), List.of("formferry.retry-1"), false, null)));
        Stack.soon()
                .untilAsserted(
                        () -> assertThat(page.locator("#audit").innerText()).contains("It has found none missing."));
        PlaywrightAssertions.assertThat(page.locator(".status")).containsText("Kafka has lost records");
        Chromium.photograph(page, "console-records-lost");

        press("Dismiss the loss");
        PlaywrightAssertions.assertThat(page.locator(".status")).not().containsText("Kafka has lost records");
    }

    @Test
    void whatAVisitorTypedIsTextOnEveryPage() {
        relay.onMail = mail -> {
            throw TestRelay.reply("554 5.7.1 Content refused for " + MARKUP);
        };
        String typed = URLEncoder.encode(MARKUP, UTF_8);
        String dead =
                stack.site.submit("contact", "name=" + typed + "&" + typed + "=" + typed + "&email=a@visitor.example");
        String spam = stack.site.submit("contact", "_gotcha=x&message=" + typed);
        operator.awaitState(dead, "dead");

        for (String path : List.of(
                "/",
                "/inbox",
                "/inbox?q=" + typed,
                "/spam",
                "/dead",
                "/submissions/" + dead,
                "/submissions/" + dead + "/mail",
                "/submissions/" + spam,
                "/erase?email=a@visitor.example",
                "/all/erase?q=" + typed,
                "/inbox?form=" + typed)) {
            page.navigate(operator.site().url(path));
            assertThat(page.locator("body").textContent()).as(path).contains(MARKUP);
            assertThat(page.locator(".injected").count()).as(path).isZero();
        }
    }

    @Test
    void allThatAFilterMatchesIsMarkedAndErasedExceptWhatCameAfterTheConfirmation() {
        relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 No such user");
        };
        List<String> flood = IntStream.range(0, 3)
                .mapToObj(n -> stack.site.submit("contact", "name=Bot+" + n + "&message=Cheap+pills"))
                .toList();
        flood.forEach(id -> operator.awaitState(id, "dead"));
        relay.onRecipient = recipient -> {};
        page.navigate(operator.site().url("/inbox?q=pills"));
        Chromium.photograph(page, "console-all-that-match");
        page.getByText("Mark as spam…").click();
        Chromium.photograph(page, "console-mark-all");
        String late = stack.site.submit("contact", "name=Pharmacist&message=Your+pills+are+ready");
        press("Mark 3 submissions as spam");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS)).hasText("Marked 3 submissions as spam.");

        page.navigate(operator.site().url("/submissions/" + flood.get(0)));
        PlaywrightAssertions.assertThat(page.locator("#deliveries"))
                .containsText("Held as spam", new LocatorAssertions.ContainsTextOptions().setTimeout(20_000));
        Chromium.photograph(page, "console-held");

        page.navigate(operator.site().url("/spam?q=pills"));
        page.getByText("Erase…").click();
        Chromium.photograph(page, "console-erase-all");
        press("Erase 3 submissions");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS)).hasText("Erased 3 submissions.");

        operator.awaitState(late, "sent");
        operator.call("DELETE", "/api/submissions?q=pills").expect(400);
        operator.call("POST", "/api/submissions/spam?q=pills").expect(202);
        operator.call("DELETE", "/api/submissions?state=spam&at-most=1").expect(200);
        operator.call("GET", "/api/submissions/" + late).expect(404);
    }

    @Test
    void spamIsReleasedASnippetIsShownASenderIsErasedAndAGuessDoesNotLogInAgain() {
        String id = stack.site.submit("contact", "name=Autofilled&email=a@visitor.example&_gotcha=x");
        visit("Spam");
        PlaywrightAssertions.assertThat(page.locator(".row")).containsText("a honeypot field was filled in");
        page.locator(".row").click();
        Chromium.photograph(page, "console-spam");
        press("Not spam: send it");
        relay.awaitMail(id);

        visit("Forms");
        page.locator(".entry").click();
        page.getByText("HTML snippet").click();
        assertThat(page.getByLabel("HTML of contact").inputValue())
                .startsWith("<form action=\"http://localhost:" + stack.site.port() + "/f/contact\"")
                .contains("type=\"file\"", "multipart/form-data");
        Chromium.photograph(page, "console-forms");

        page.navigate(operator.site().url("/erase?email=a@visitor.example"));
        Chromium.photograph(page, "console-erase");
        assertThat(page.evaluate(
                        "fetch('/erase?email=a@visitor.example', {method: 'POST'}).then(answer => answer.status)"))
                .as("without the CSRF token")
                .isEqualTo(403);
        assertThat(page.evaluate("fetch('/api/submissions').then(answer => answer.status)"))
                .as("the API takes no session")
                .isEqualTo(401);
        press("Erase 1 submission");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS)).hasText("Erased 1 submission.");
        assertThat(operator.ids("")).isEmpty();
        press("Log out");
        page.navigate(operator.site().url("/inbox"));
        assertThat(page.url()).endsWith("/login");
        page.getByLabel("Admin token").fill("a guess");
        page.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.ALERT)).hasText("That is not the admin token.");
        Chromium.photograph(page, "console-login");
    }

    private void visit(String link) {
        page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(link))
                .first()
                .click();
    }

    private void press(String button) {
        Chromium.press(page, button);
    }
}
