package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletResponse;

class HostedPagesTest {
    private static final Config CONFIG = Posts.config("""
        any: {to: a@example.test, hosted: true, button: "Book <now>", fields: {email: email}}
        files: {to: a@example.test, hosted: true, uploads: true, language: de}
        branded: {to: a@example.test, hosted: true, logo: "https://cdn.example/logo.png"}
        listed: {to: a@example.test, origins: ["https://site.example"]}
        over: {to: a@example.test, hosted: true, title: Summer fair, enabled: false, origins: ["https://site.example"], closed-message: "Ring <us> instead."}
        """);

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @Test
    void theButtonHasTheOwnersTextOnTheErrorPageToo() throws Exception {
        assertThat(page("/f/any", "")).contains(">Book &lt;now&gt;</button>");
        assertThat(send("any", "email=robin", "https://site.example/").getContentAsString())
                .contains(">Book &lt;now&gt;</button>");
    }

    @Test
    void aFormThatTakesFilesHasAFileInput() throws Exception {
        assertThat(page("/f/files", "")).contains("multipart/form-data", "type=\"file\"", ">Anhang<");
        assertThat(page("/f/any", "")).doesNotContain("type=\"file\"");
    }

    @Test
    void theLogoIsOnThePagesAndTheirPolicyAllowsIt() throws Exception {
        MockHttpServletResponse refused = send("branded", "", "https://site.example/");

        assertThat(List.of(page("/f/branded", ""), page("/f/branded/thanks", ""), refused.getContentAsString()))
                .allMatch(html -> html.contains("src=\"https://cdn.example/logo.png\""));
        assertThat(refused.getHeader("Content-Security-Policy")).contains("img-src data: https://cdn.example;");
        assertThat(page("/f/any", "")).doesNotContain("<img");
    }

    @Test
    void aClosedFormSaysWhatToDoInsteadAndDoesNotAdviseBack() throws Exception {
        assertThat(page("/f/over", ""))
                .contains(">Summer fair</h1>", "Ring &lt;us&gt; instead.", "href=\"https://site.example");
        assertThat(send("over", "message=Hello", "https://site.example/").getContentAsString())
                .contains("Ring &lt;us&gt; instead.", "Hello", "href=\"https://site.example")
                .doesNotContain("Back button", "<form");
    }

    @Test
    void theThanksLeadBackToTheSiteEvenAfterOurErrorPage() throws Exception {
        assertThat(page("/f/any/thanks", "https://site.example/")).contains("href=\"https://site.example/\"");

        String thanks = send("any", "email=a@b.example&_formferry_page=https://site.example/", "http://localhost/f/any")
                .getHeader("Location");
        assertThat(page(thanks, "http://localhost/f/any")).contains("href=\"https://site.example");
    }

    @Test
    void noLinkMakesTheThanksLeadToAnotherSite() throws Exception {
        assertThat(page("/f/any/thanks?site=https://other.example", "")).doesNotContain("other.example");
        assertThat(page("/f/any/thanks?site=https://other.example", "https://mail.example/"))
                .doesNotContain("other.example");
        assertThat(page("/f/listed/thanks", "https://other.example/"))
                .doesNotContain("other.example")
                .contains("href=\"https://site.example");
    }

    private String page(String address, String referer) throws Exception {
        return ingest.send(get(URI.create(address))
                        .header("Host", "localhost")
                        .header("Accept", "text/html")
                        .header("Referer", referer))
                .getContentAsString(UTF_8);
    }

    private MockHttpServletResponse send(String form, String body, String referer) throws Exception {
        return ingest.send(post("/f/" + form)
                .header("Host", "localhost")
                .header("Accept", "text/html")
                .header("Referer", referer)
                .contentType(Posts.URLENCODED)
                .content(body));
    }
}
