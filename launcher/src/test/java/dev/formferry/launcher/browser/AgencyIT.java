package dev.formferry.launcher.browser;

import static dev.formferry.launcher.browser.Chromium.fill;
import static dev.formferry.launcher.browser.Chromium.press;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** An installation with 35 forms for a dozen clients. */
class AgencyIT {
    private static final List<String> TRADES = List.of(
            "Architects",
            "Brewery",
            "Clinic",
            "Dance School",
            "Electrician",
            "Florist",
            "Garage",
            "Hotel",
            "Joinery",
            "Kennels",
            "Library");

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    private final int port = FreePorts.next();
    private final String console = "http://127.0.0.1:" + port;

    @Test
    void aNewClientsManagerChangesARecipientAndItsReaderCannotErase() throws Exception {
        start();
        String anothers =
                stack.site.submit("clinic-contact", "name=Pat&email=pat@visitor.example&message=An+appointment");
        Page admin = chromium.open(console + "/new-client", true);
        admin.getByLabel("Admin token").fill(Operator.TOKEN);
        admin.keyboard().press("Enter");
        makeTheClient(admin);

        Page manager = followInvitation("manager@example.test");
        manager.navigate(console + "/forms");
        PlaywrightAssertions.assertThat(manager.locator(".entry")).hasCount(1);
        manager.locator(".entry").click();
        manager.getByText("Edit", new Page.GetByTextOptions().setExact(true)).click();
        PlaywrightAssertions.assertThat(manager.getByLabel("Recipients").first())
                .hasValue("shop@example.test");
        Chromium.photograph(manager, "agency-managers-editor");
        fill(manager, "Recipients", "baker@example.test");
        press(manager, "Save");
        PlaywrightAssertions.assertThat(manager.getByRole(AriaRole.STATUS)).hasText("Saved orders.");
        String id = stack.site.submit("orders", "name=Kit&email=kit@visitor.example&message=Two+loaves");
        assertThat(stack.relay.awaitMail(id).recipients()).containsExactly("baker@example.test");
        manager.navigate(console + "/clients");
        fill(manager, "E-mail address", "reader@example.test");
        manager.getByLabel("Role", new Page.GetByLabelOptions().setExact(true)).selectOption("reader");
        press(manager, "Add the person");
        Chromium.photograph(manager, "agency-managers-client");

        Page reader = followInvitation("reader@example.test");
        PlaywrightAssertions.assertThat(reader.locator(".row")).hasCount(1);
        Chromium.photograph(reader, "agency-readers-inbox");
        reader.locator(".row").click();
        PlaywrightAssertions.assertThat(reader.locator("main")).containsText("Two loaves");
        PlaywrightAssertions.assertThat(reader.locator("main")).not().containsText("Erase");
        Chromium.photograph(reader, "agency-readers-submission");
        assertThat(reader.navigate(console + "/submissions/" + anothers).status())
                .isEqualTo(404);
        assertThat(reader.navigate(console + "/erase?id=" + id).status()).isEqualTo(403);
        Chromium.photograph(reader, "agency-readers-refusal");

        for (String path : List.of(
                "",
                "inbox",
                "forms",
                "forms/orders",
                "forms/orders/edit",
                "clients",
                "clients/bakery",
                "clients/bakery/defaults",
                "clients/bakery/erase",
                "activity",
                "erase?email=kit@visitor.example")) {
            assertThat(admin.navigate(console + "/" + path).status()).as(path).isEqualTo(200);
            Chromium.photograph(admin, "agency-" + path.replaceAll("\\?.*", "").replace('/', '-'));
        }
        assertThat(admin.waitForDownload(() -> press(admin, "Export")).suggestedFilename())
                .endsWith(".zip");
        press(admin, "Erase 1 submission");
        PlaywrightAssertions.assertThat(admin.locator("main")).containsText(id);
        Chromium.photograph(admin, "agency-receipt");

        manager.navigate(console + "/activity");
        PlaywrightAssertions.assertThat(manager.locator(".entry").first()).containsText("Erased 1 submission.");
        assertThat(chromium.complaints).isEmpty();
    }

    private void start() {
        Map<String, Object> clients = new LinkedHashMap<>();
        StringBuilder forms = new StringBuilder(Stack.CONTACT + "\n");
        for (String trade : TRADES) {
            String client = trade.toLowerCase(Locale.ROOT).replace(' ', '-');
            clients.put(client, Map.of("title", "The " + trade, "defaults", Map.of("to", client + "@example.test")));
            for (String form : List.of("contact", "booking", "jobs")) {
                forms.append("%s-%s: {client: %s}\n".formatted(client, form, client));
            }
        }
        stack.settings.put("clients", clients);
        stack.settings.put("console", Map.of("url", console));
        stack.forms(forms.toString()).start().console("console", port);
    }

    private void makeTheClient(Page admin) {
        fill(admin, "Name", "bakery");
        fill(admin, "Title", "The Corner Bakery");
        Chromium.photograph(admin, "agency-new-client");
        press(admin, "Save");
        fill(admin, "E-mail address", "manager@example.test");
        admin.getByLabel("Role", new Page.GetByLabelOptions().setExact(true)).selectOption("manager");
        press(admin, "Add the person");
        admin.getByText("Edit the defaults").click();
        fill(admin, "Recipients", "shop@example.test");
        press(admin, "Save");
        admin.getByText("New form").click();
        fill(admin, "Name", "orders");
        press(admin, "Save");
        PlaywrightAssertions.assertThat(admin.getByRole(AriaRole.STATUS)).hasText("Saved orders.");
    }

    private Page followInvitation(String address) throws Exception {
        TestRelay.Mail mail = Stack.soon()
                .until(
                        () -> stack.relay.all().stream()
                                .filter(one -> one.recipients().contains(address))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
        Page page = chromium.open("about:blank", true);
        page.setContent(mail.part("text/html"));
        Chromium.photograph(page, "agency-invitation");
        page.navigate(page.locator("a").first().getAttribute("href"));
        press(page, "Log in");
        PlaywrightAssertions.assertThat(page).hasURL(console + "/inbox");
        return page;
    }
}
