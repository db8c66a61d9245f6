package dev.formferry.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.console.changes.Changes;
import dev.formferry.console.changes.InboxWork;
import dev.formferry.model.records.Submission;
import jakarta.servlet.http.Cookie;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;

/** An owner's daily work, without a browser. */
class InboxPagesTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @AutoClose
    private TestBrowser browser;

    private Cookie owner;

    @BeforeEach
    void install() {
        here = new TestInstallation(
                folder,
                "contact: {to: a@example.com, time-zone: Asia/Tokyo, viewers: [bo@example.com, al@example.com]}");
        browser = TestBrowser.at(here);
        owner = browser.logIn("bo@example.com");
    }

    @Test
    void aSearchOrADateCoversEveryTabAndSaysWhenSpamHasAMatch() throws Exception {
        Submission open = here.post("contact", "open@example.com");
        Submission done = here.post("contact", "done@example.com");
        here.spam("contact", "casino@example.com");
        here.one.get(InboxWork.class).setDone(List.of(done.id()), true, "admin");

        assertThat(submit(page("/inbox?inbox=done"), "q", "open").html()).contains(open.id());
        assertThat(submit(page("/inbox"), "from", "2000-01-01").html()).contains(open.id(), done.id());
        assertThat(submit(page("/inbox?inbox=done"), "form", "contact").html())
                .contains(done.id())
                .doesNotContain(open.id());
        assertThat(page("/inbox?q=casino").select(".empty a").eachText()).containsExactly("Spam", "Clear the filters");
        assertThat(page("/spam?q=open").select(".empty a").eachText())
                .containsExactly("the whole inbox", "Clear the filters");
        assertThat(page("/inbox?q=nobody").select(".empty a").eachText()).containsExactly("Clear the filters");
    }

    @Test
    void anExportTakesTheDatesThatAreTyped() throws Exception {
        assertThat(browser.send(get("/inbox?q=&form=&from=2030-01-01&to=&export=xlsx")
                                .cookie(owner))
                        .getRedirectedUrl())
                .isEqualTo("/export.xlsx?from=2030-01-01&inbox=all&spam=no");
    }

    @Test
    void everyWayBackLeadsToThePageOfTheListThatOneCameFrom() throws Exception {
        Submission post = here.post("contact", "kit@example.com");
        String place = "?inbox=all&spam=no&after=" + (Long.MAX_VALUE / 2);
        Document list = page("/inbox" + place);
        Document shown = page(list.select("a.row").attr("href"));

        assertThat(list.select("[name=back]").val()).isEqualTo("/inbox" + place);
        assertThat(shown.select(".steps a").attr("href")).isEqualTo("/inbox" + place);
        assertThat(page(shown.select("a:contains(Erase…)").attr("href"))
                        .select("a:contains(Keep)")
                        .attr("href"))
                .isEqualTo("/inbox" + place);
        assertThat(page(shown.select("a:contains(Correct)").attr("href"))
                        .select("a:contains(Cancel)")
                        .attr("href"))
                .isEqualTo("/submissions/" + post.id() + place);
    }

    @Test
    void aTickedRowThatIsGoneDoesNotStopTheOthers() throws Exception {
        Submission gone = here.post("contact", "gone@example.com");
        Submission kept = here.post("contact", "kept@example.com");
        here.another.get(Changes.class).erase(gone.id());

        assertThat(browser.sendAs(
                                owner,
                                post("/done").param("id", gone.id(), kept.id()).param("done", "true"))
                        .getStatus())
                .isEqualTo(303);
        assertThat(page("/inbox?inbox=done").html()).contains(kept.id());
    }

    /** Types into one of the filters, and presses the button. */
    private Document submit(Document list, String input, String value) throws Exception {
        Map<String, String> inputs = new HashMap<>();
        list.expectForm("#filters").formData().forEach(one -> inputs.put(one.key(), one.value()));
        inputs.put(input, value);
        MockHttpServletRequestBuilder request = get("/inbox").cookie(owner);
        inputs.forEach(request::param);
        return Jsoup.parse(browser.send(request).getContentAsString());
    }

    private Document page(String address) throws Exception {
        return Jsoup.parse(browser.send(get(URI.create(address)).cookie(owner)).getContentAsString());
    }
}
