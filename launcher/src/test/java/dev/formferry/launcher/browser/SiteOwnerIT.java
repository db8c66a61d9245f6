package dev.formferry.launcher.browser;

import static dev.formferry.launcher.browser.Chromium.fill;
import static dev.formferry.launcher.browser.Chromium.press;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.storage.records.Topic;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SiteOwnerIT {
    private static final String MORE_RULES = "More rules, such as max:100|unique";

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    @Test
    void anAgencyMakesAFormAndItsClientCorrectsAndResendsASubmission() throws Exception {

        int port = FreePorts.next();
        String console = "http://127.0.0.1:" + port;
        stack.settings.put("console", Map.of("url", console));
        Operator operator = stack.start().console("console", port);
        String anothers = stack.site.submit("contact");
        Page admin = chromium.open(console + "/new-form", true);
        admin.getByLabel("Admin token").fill(Operator.TOKEN);
        admin.keyboard().press("Enter");
        fill(admin, "Name", "bakery");
        fill(admin, "Recipients", "baker");
        admin.getByText("Access and privacy").click();
        fill(admin, "Viewers", "client@example.test");
        fill(admin, MORE_RULES, "emial");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByLabel("Recipients"))
                .hasAccessibleDescription("\"baker\" is not an e-mail address.");
        Chromium.photograph(admin, "form-editor");
        fill(admin, "Recipients", "baker@example.test");
        fill(admin, MORE_RULES, "");
        fill(admin, "Subject", "An order from {{email}}");
        press(admin, "Preview the mail");
        PlaywrightAssertions.assertThat(admin.frameLocator("iframe").locator("body"))
                .containsText("An order from visitor@example.com");
        Chromium.photograph(admin, "form-editor-preview");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS)).hasText("Saved bakery.");
        String id = stack.site.submit("bakery", "name=Kit&email=kit@gmial.example&message=Two+loaves");
        stack.relay.awaitMail(id);

        Page client = logInByMail(console);
        PlaywrightAssertions.assertThat(client.locator(".row")).hasCount(1);
        client.getByLabel("Select Kit").check();
        press(client, "Not spam");
        PlaywrightAssertions.assertThat(client.getByRole(AriaRole.STATUS)).hasText("Marked 1 submission as not spam.");
        Chromium.photograph(client, "viewer-inbox");
        client.locator(".row").click();
        client.getByText("Correct").click();
        fill(client, "Email", "kit@");
        press(client, "Save");
        PlaywrightAssertions.assertThat(client.locator(".mistake")).containsText("valid email");
        Chromium.photograph(client, "correction");
        fill(client, "Email", "kit@visitor.example");
        operator.call("PATCH", "/api/submissions/" + id, "{'fields': {'message': 'Three loaves'}}")
                .expect(200);
        press(client, "Save");
        PlaywrightAssertions.assertThat(client.getByLabel("Message")).hasValue("Three loaves");
        PlaywrightAssertions.assertThat(client.getByLabel("Email")).hasValue("kit@visitor.example");
        Chromium.photograph(client, "correction-stale");
        press(client, "Save");
        PlaywrightAssertions.assertThat(client.locator(".changes")).containsText("client@example.test changed Email");
        assertThat(operator.submission(id).at("/fields/message").asString()).isEqualTo("Three loaves");
        press(client, "Send again");
        Stack.soon().until(() -> stack.relay.copiesOf(id).size() == 2);
        assertThat(stack.relay.copiesOf(id).get(1).header("Reply-To")).contains("kit@visitor.example");
        Chromium.photograph(client, "viewer-submission");
        assertThat(client.content()).doesNotContain("baker@example.test");
        assertThat(client.navigate(console + "/submissions/" + anothers).status())
                .isEqualTo(404);

        admin.getByText("Edit").click();
        admin.getByText("Access and privacy").click();
        fill(admin, "Viewers", "");
        admin.getByLabel("Needs a site token").check();
        press(admin, "Save");
        admin.getByText("Site tokens").click();
        press(admin, "Make a token");
        String token = admin.getByRole(AriaRole.STATUS).innerText().replaceFirst(".*: ", "");
        Stack.soon()
                .until(() -> stack.site
                                        .post("/f/bakery", "a=b", "X-Static-Site-Token", token)
                                        .status()
                                == 422
                        && stack.site.post("/f/bakery", "a=b").status() == 401);
        admin.getByText("Site tokens").click();
        admin.getByText("As YAML").last().click();
        Chromium.photograph(admin, "forms-with-token");
        client.navigate(console + "/inbox");
        PlaywrightAssertions.assertThat(client).hasURL(console + "/login");
        admin.getByText("Send a test post").last().click();
        admin.waitForURL("**/submissions/*");
        stack.relay.awaitMail(admin.url().replaceFirst(".*/", ""));
        assertThat(chromium.complaints).isEmpty();
    }

    @Test
    void theEditorLosesNothingAndAReusedNameOffersTheDeletedForm() {
        Operator operator = stack.console("console");
        String settings = """
            {'to': 'a@example.test', 'closes': '2020-01-01', 'fields': {'size': ['required', 'in:a|b,c']}, 'webhooks': {'url': 'http://127.0.0.1:1/hook'},
             'auto-reply': {'subject': 'Thanks', 'message': 'One\\ntwo', 'per-day': 1, 'reply-to': 'h@example.test'}}""";
        String tag =
                operator.call("PUT", "/api/forms/jobs", settings).expect(200).header("ETag");
        Page admin = chromium.open(operator.site().url("/forms/jobs/edit"), true);
        admin.getByLabel("Admin token").fill(Operator.TOKEN);
        admin.keyboard().press("Enter");
        PlaywrightAssertions.assertThat(admin.getByLabel("Open for posts"))
                .not()
                .isChecked();
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS)).containsText("Saved jobs.");
        assertThat(operator.get("/api/forms/jobs").header("ETag")).isEqualTo(tag);

        admin.getByText("Edit").click();
        fill(admin, "Sites", "https://site.example");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS))
                .containsText("It refuses posts from https://www.site.example.");
        admin.getByText("Edit").click();
        admin.getByLabel("Also allow https://www.site.example").check();
        Chromium.photograph(admin, "form-editor-twin");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS)).not().containsText("refuses");
        assertThat(operator.get("/api/forms/jobs").body()).contains("https://site.example", "https://www.site.example");
        operator.call("PUT", "/api/forms/jobs", settings).expect(200);

        admin.getByText("Edit").click();
        fill(admin, "Title", "Typed");
        operator.call(
                        "PUT",
                        "/api/forms/jobs",
                        settings.replace("'a@example.test'", "'later@example.test', 'title': 'Theirs'"))
                .expect(200);
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByLabel("Recipients")).hasValue("later@example.test");
        PlaywrightAssertions.assertThat(admin.getByLabel("Title")).hasValue("Typed");
        PlaywrightAssertions.assertThat(admin.locator(".mistake")).hasText("The saved value is now: Theirs");
        Chromium.photograph(admin, "form-editor-stale");

        operator.call("DELETE", "/api/forms/jobs").expect(204);
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.ALERT)).containsText("has been deleted meanwhile");
        press(admin, "Save");
        Chromium.photograph(admin, "form-editor-restore");
        press(admin, "Restore jobs");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS)).containsText("Restored jobs");
        assertThat(operator.get("/api/forms/jobs").body()).contains("later@");

        admin.getByText("Edit").click();
        operator.call("DELETE", "/api/forms/jobs").expect(204);
        operator.call("PUT", "/api/forms/jobs", "{'to': 'another@example.test'}")
                .expect(200);
        press(admin, "Save");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.locator(".mistake")).containsText("a form of this name already");
    }

    @Test
    void aPageThatWasOpenedEarlierChangesNoOtherFormAndAnEarlierFormCanBeJoined() {
        Operator operator = stack.start().console("console");
        operator.call("PUT", "/api/forms/jobs", "{'to': 'clinic@example.test', 'auth': 'token'}")
                .expect(200);
        Page admin = chromium.open(operator.site().url("/forms/jobs"), true);
        admin.getByLabel("Admin token").fill(Operator.TOKEN);
        admin.keyboard().press("Enter");
        admin.onDialog(Dialog::accept);
        admin.getByText("Send a test post").last().click();
        admin.waitForURL("**/submissions/*");
        String old = admin.url().replaceFirst(".*/", "");

        for (String button : List.of("Delete", "Make a token", "Send a test post")) {
            admin.navigate(operator.site().url("/forms/jobs"));
            admin.getByText("Site tokens").click();
            operator.call("DELETE", "/api/forms/jobs").expect(204);
            operator.call("PUT", "/api/forms/jobs", "{'to': 'plumber@example.test', 'auth': 'token'}")
                    .expect(200);
            admin.getByText(button, new Page.GetByTextOptions().setExact(true))
                    .last()
                    .click();
            PlaywrightAssertions.assertThat(admin.locator("main"))
                    .containsText("jobs is no longer the form that the page showed");
            operator.get("/api/forms/jobs").expect(200);
        }
        Chromium.photograph(admin, "forms-stale");
        assertThat(stack.current(Topic.FORMS).keySet()).noneMatch(key -> key.startsWith("token/"));
        assertThat(operator.ids("form=jobs")).isEmpty();

        admin.navigate(operator.site().url("/forms/jobs"));
        Chromium.photograph(admin, "forms-earlier");
        press(admin, "Join");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS))
                .containsText("now has the earlier form's submissions");
        assertThat(operator.ids("form=jobs")).containsExactly(old);
    }

    private Page logInByMail(String console) throws Exception {
        Page page = chromium.open(console + "/login", true);
        for (String address : List.of("stranger@example.test", "Client@example.test")) {
            fill(page, "Your e-mail address", address);
            press(page, "Mail me a link");
            PlaywrightAssertions.assertThat(page.getByRole(AriaRole.STATUS))
                    .containsText("If that address may see a form");
        }
        Chromium.photograph(page, "login-by-mail");
        TestRelay.Mail mail = Stack.soon()
                .until(
                        () -> stack.relay.all().stream()
                                .filter(one -> one.recipients().contains("client@example.test"))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
        assertThat(stack.relay.all()).noneMatch(one -> one.recipients().contains("stranger@example.test"));
        Page reader = chromium.open("about:blank", false);
        reader.setContent(mail.part("text/html"));
        Chromium.photograph(reader, "login-mail");
        String link = reader.locator("a").getAttribute("href");
        // As a mail scanner would.
        chromium.open(link, true);
        page.navigate(link);
        press(page, "Log in");
        PlaywrightAssertions.assertThat(page).hasURL(console + "/inbox");
        Page again = chromium.open(link, true);
        press(again, "Log in");
        PlaywrightAssertions.assertThat(again.getByRole(AriaRole.ALERT)).containsText("has been used");
        return page;
    }
}
