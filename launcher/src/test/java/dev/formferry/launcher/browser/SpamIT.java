package dev.formferry.launcher.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.partitioningBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.testing.TestAkismet;
import dev.formferry.model.testing.TestSite;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A form's first day: from the link in the owner's mail to the filter, Akismet and the console. */
class SpamIT {

    private static final String PITCH =
            "Our agency puts small firms on top of every search engine within thirty days, or you pay nothing";

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    private final TestSite mailProgram = stack.own(new TestSite());

    private final TestAkismet akismet = stack.own(new TestAkismet());

    @Test
    void oneMarkFromTheMailHoldsTheCopiesAndTheSenderAndIsReportedToAkismet() throws Exception {
        stack.settings.put("public-url", stack.site.url(""));
        Operator operator = stack.forms(
                        "contact: {to: owner@example.test, rate-limit: none, auto-reply: {max-per-day: 1}, "
                                + akismet.setting(TestAkismet.KEY) + "}")
                .start()
                .console("console");
        String first = post("pest@example.test", PITCH);
        Stack.soon().until(() -> stack.relay.copiesOf(first).size() == 2);
        Map<Boolean, List<TestRelay.Mail>> toOwner = stack.relay.copiesOf(first).stream()
                .collect(partitioningBy(mail -> mail.recipients().contains("owner@example.test")));
        assertThat(toOwner.get(false).get(0).part("text/html")).doesNotContain("/spam/");

        Page page = chromium.open(
                mailProgram
                        .page("/", toOwner.get(true).get(0).part("text/html"))
                        .toString(),
                false);
        Chromium.photograph(page, "mail-spam-link");
        page.getByText("This is spam").click();
        Chromium.photograph(page, "spam-link");
        operator.awaitState(first, "sent");
        Chromium.press(page, "This is spam");
        Chromium.photograph(page, "spam-link-marked");
        Chromium.press(page, "Block the sender");
        Chromium.photograph(page, "spam-link-blocked");

        operator.awaitState(first, "spam");
        String blocked = post("pest@example.test", "Something else");
        assertThat(reasonOf(operator, blocked)).contains("blocked");
        Stack.soon()
                .until(() -> reasonOf(operator, post("other@example.test", "Hello! " + PITCH))
                        .contains("near copy"));
        String wronged = post("guest@example.test", "Is your hotel near the casino?");
        assertThat(reasonOf(operator, wronged)).contains("Akismet");
        operator.call("POST", "/api/submissions/" + wronged + "/replay").expect(202);
        Stack.soon().until(() -> akismet.calls("submit").size() == 2);
        assertThat(akismet.calls("submit-spam").get(0).parameters())
                .isEqualTo(akismet.calls("comment-check").get(0).parameters());
        assertThat(akismet.calls("submit-ham").get(0).parameters())
                .containsEntry("comment_author_email", "guest@example.test");

        String unanswered = post("victim@example.test", "A table for two");
        assertThat(stack.relay.awaitMail(unanswered).recipients()).containsExactly("owner@example.test");
        Page console = chromium.open(operator.site().url("/submissions/" + unanswered), true);
        console.getByLabel("Admin token").fill(Operator.TOKEN);
        console.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(console.locator("#deliveries"))
                .containsText("No auto-reply was sent, because the form had reached its limit of 1");
        Chromium.photograph(console, "console-no-auto-reply");
        console.navigate(operator.site().url("/forms/contact"));
        PlaywrightAssertions.assertThat(console.locator("main")).containsText("holds near copies of 1 marked message");
        PlaywrightAssertions.assertThat(console.locator("main")).containsText("1 sender.");
        Chromium.photograph(console, "console-spam-filter");

        operator.call("POST", "/api/submissions/" + blocked + "/not-spam").expect(202);
        page.navigate(page.url());
        Chromium.press(page, "Undo the mark");
        operator.awaitState(first, "sent");
        Stack.soon()
                .until(() ->
                        reasonOf(operator, post("pest@example.test", PITCH)).isEmpty());
        assertThat(chromium.complaints).isEmpty();
    }

    private String post(String sender, String message) {
        return stack.site.submit("contact", "email=" + sender + "&message=" + URLEncoder.encode(message, UTF_8));
    }

    private static String reasonOf(Operator operator, String id) {
        return operator.submission(id).path("spam").asString("");
    }
}
