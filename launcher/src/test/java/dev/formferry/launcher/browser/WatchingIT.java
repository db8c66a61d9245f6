package dev.formferry.launcher.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.store.MailFolder;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestMailbox;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.testing.TestSite;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Both ends of the way, with a real browser, relay and IMAP server. */
class WatchingIT {
    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    private final TestSite site = stack.own(new TestSite());
    private final TestMailbox mailbox = stack.own(new TestMailbox());

    @Test
    void aSiteThatHasMovedAndAProbeInTheJunkFolderAreToldUntilTheyAreMended() throws Exception {
        String address = site.page("/", """
                <form action="%s" method="post"><input name="message" value="Secret"><button>Send</button></form>""".formatted(stack.site.url("/f/contact")))
                .toString()
                .replace("127.0.0.1", "localhost");
        String origin = address.replaceFirst("/$", "");
        String form = "contact: {to: owner@example.test, origins: '%s', pages: '" + address + "'}";
        MailFolder inbox = mailbox.inbox();
        MailFolder junk = mailbox.newFolder("Spam");
        deliverProbesTo(junk);
        stack.mail.put("bounces", mailbox.settings());
        stack.settings.putAll(Map.of(
                "public-url",
                stack.site.url(""),
                "probe",
                true,
                "alerts",
                Map.of("to", "ops@example.test", "after", "1s")));
        Operator operator = stack.forms(form.formatted(origin.replace("://", "://www.")))
                .start()
                .console("console");

        for (int visitor = 0; visitor < 5; visitor++) {
            Page page = chromium.openAs("Mozilla/5.0 Chrome/" + visitor, address);
            // The post, or the preflight that goes before it, is refused.
            page.evaluate(
                    "([url, more]) => fetch(url, {method: 'POST', body: new FormData(document.forms[0]), headers: more ? {'X-More': '1'} : {}}).catch(() => {})",
                    List.of(stack.site.url("/f/contact"), visitor % 2));
            page.context().close();
        }
        TestRelay.Mail refused = awaitAlert("Formferry: A form refuses its visitors");
        assertThat(refused.part("text/plain"))
                .contains("Add " + origin + " to forms.contact.origins.")
                .doesNotContain("Secret");
        assertThat(awaitAlert("Formferry: A page no longer fits its form").part("text/plain"))
                .contains(address, "may not post");
        assertThat(awaitAlert("Formferry: The probe did not reach the inbox").part("text/plain"))
                .contains("junk folder (Spam)", "DKIM: none");

        Page page = chromium.open(operator.site().url("/"), true);
        page.getByLabel("Admin token").fill(Operator.TOKEN);
        page.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(page.locator(".status")).containsText("Posts are refused.");
        Chromium.photograph(page, "console-watching");
        page.navigate(operator.site().url("/forms/contact"));
        PlaywrightAssertions.assertThat(page.locator("main")).containsText("because the site " + origin);
        Chromium.photograph(page, "console-refusals");
        Chromium.press(page, "Check now");
        PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS)).containsText("has 1 mismatch");
        Chromium.photograph(page, "console-site-check");
        Chromium.photograph(
                chromium.open(site.page("/alert", refused.part("text/html")).toString(), false), "mail-alert");

        deliverProbesTo(inbox);
        stack.forms(form.formatted(origin));
        page.navigate(operator.site().url("/"));
        Chromium.press(page, "Try now");
        JsonNode status =
                Stack.soon().until(stack::status, now -> now.path("troubles").isEmpty());
        assertThat(status.at("/probe/spf").asString()).isEqualTo("pass");
        assertThat(inbox.getMessageCount() + junk.getMessageCount()).isZero();
        assertThat(stack.submissions()).isEmpty();
        PlaywrightAssertions.assertThat(page.locator("#probe")).containsText("The probe reached the inbox");
        Chromium.photograph(page, "console-probe");
        assertThat(chromium.complaints).isEmpty();
    }

    private void deliverProbesTo(MailFolder folder) {
        stack.relay.onMail = mail -> {
            try {
                if (mail.recipients().contains("forms@example.test")) {
                    MimeMessage received = mail.message();
                    received.addHeader("Authentication-Results", "mx.example.test; spf=pass; dkim=none; dmarc=pass");
                    folder.store(received);
                }
            } catch (Exception failure) {
                throw new IOException(failure);
            }
        };
    }

    private TestRelay.Mail awaitAlert(String subject) {
        return Stack.soon()
                .until(
                        () -> stack.relay.all().stream()
                                .filter(mail -> new String(mail.raw(), UTF_8).contains("Subject: " + subject))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }
}
