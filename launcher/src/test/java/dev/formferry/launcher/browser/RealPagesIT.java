package dev.formferry.launcher.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.WebStub;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What an owner sees of a post that a page's own script has put together. */
class RealPagesIT {

    private static final String FORM = """
            <meta charset="utf-8"><form action="%s" method="post" data-formferry>
            <input name="name" value="ليلى حداد"><input name="email" value="layla@visitor.example">
            <textarea name="message">iPhone 15 لا يشحن منذ أسبوع، هل يمكنكم إصلاحه؟ أحتاجه قبل يوم الجمعة لأنني مسافرة خارج البلاد ولا أملك هاتفاً آخر.</textarea>
            <input name="order" value="Order 4711, paid by card"><input name="receipt" value="[object FileList]">
            <input type="hidden" name="signature"><canvas></canvas><button>Send</button></form>
            <script>document.forms[0].signature.value = document.querySelector("canvas").toDataURL()</script>
            <script src="%s"></script>""";

    @AutoClose
    final Chromium chromium = new Chromium();

    @AutoClose
    final Stack stack = new Stack();

    @Test
    void theMailAndTheConsoleShowArabicFromTheRightWithItsPageItsFileAndAWarning() throws Exception {
        stack.forms("repairs: {to: owner@example.test, uploads: true, keep-ip: true}")
                .start();
        Operator operator = stack.console("console");
        WebStub site = stack.own(StaticSites.serve(Path.of("../examples/plain-html"), stack.site));
        Page visitor = chromium.open(site.url("/thanks.html"), true);
        visitor.setContent(FORM.formatted(stack.site.url("/f/repairs"), stack.site.url("/formferry.js")));
        visitor.locator("button").click();
        PlaywrightAssertions.assertThat(visitor.locator(".formferry-success")).isVisible();

        TestRelay.Mail mail = stack.relay.awaitMail(stack.submissions().get(0).id());
        assertThat(mail.attachments()).containsOnlyKeys("signature.png");
        assertThat(mail.part("text/plain"))
                .contains("from " + site.url("/thanks.html"), "IP address 127.0.0.1", "no file for \"receipt\"");
        Page reader = chromium.open("about:blank", false);
        reader.setContent(mail.part("text/html"));
        assertRunsFromTheRight(reader.getByText("iPhone 15"));
        PlaywrightAssertions.assertThat(reader.getByText("Order 4711")).hasCSS("direction", "ltr");
        Chromium.photograph(reader, "mail-arabic");

        Page console = chromium.open(operator.site().url("/inbox"), true);
        console.getByLabel("Admin token").fill(Operator.TOKEN);
        console.keyboard().press("Enter");
        assertRunsFromTheRight(console.locator(".excerpt"));
        Chromium.photograph(console, "console-inbox-arabic");
        console.locator(".row").click();
        assertRunsFromTheRight(console.getByText("iPhone 15"));
        PlaywrightAssertions.assertThat(console.locator(".meta")).containsText("from " + site.url("/thanks.html"));
        PlaywrightAssertions.assertThat(console.locator(".banner.warn")).containsText("no file for");
        Chromium.photograph(console, "console-submission-arabic");
    }

    private static void assertRunsFromTheRight(Locator text) {
        PlaywrightAssertions.assertThat(text).hasCSS("direction", "rtl");
        PlaywrightAssertions.assertThat(text).hasCSS("text-align", "start");
    }
}
