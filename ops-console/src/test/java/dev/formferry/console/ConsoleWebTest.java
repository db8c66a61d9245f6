package dev.formferry.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.delete;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.request;

import dev.formferry.console.access.Logins;
import dev.formferry.console.access.NoticeCookie;
import dev.formferry.console.access.TestLogins;
import dev.formferry.console.index.TestIndex;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.model.testing.TestSite;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.Cookie;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpMethod;
import org.springframework.mock.web.MockCookie;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;

/** The console over a real index, while Kafka is away. */
class ConsoleWebTest {
    private static final String NOTICE = "formferry_notice";
    private static final String MARKUP = "<img src=x>";

    @TempDir
    static Path folder;

    @AutoClose
    private static TestConsole console;

    private static Submission older;
    private static Submission newer;

    @BeforeAll
    static void start() throws IOException {
        try (TestIndex index = new TestIndex(folder)) {
            older = index.add(TestIndex.submission(0, "contact", Field.of("name", MARKUP), Field.of("sum", "=1+1")));
            Submission plain = TestIndex.submission(1, "other", Field.of("name", "Zoë Müller"));
            newer = index.add(TestPosts.submission(
                    plain.id(),
                    plain.form(),
                    plain.receivedAt(),
                    plain.fields(),
                    List.of(new StoredFile("cv", "cv.pdf", "application/pdf", 1, "key")),
                    plain.hints(),
                    plain.destinations(),
                    List.of(),
                    false,
                    null));
        }
        console = new TestConsole(
                folder,
                "{contact: {to: a@example.com, time-zone: Pacific/Auckland}, other: {to: b@example.com, viewers: Zoe@example.com}}");
    }

    @Test
    void theApiTakesOnlyTheTokenAndThePagesOnlyALogin() throws Exception {
        assertThat(send(get("/api/submissions").cookie(logIn())).getStatus()).isEqualTo(401);
        assertThat(send(get("/api/submissions").header("Authorization", "Basic token"))
                        .getStatus())
                .isEqualTo(401);
        assertThat(api(get("/inbox")).getRedirectedUrl()).endsWith("/login");
        assertThat(send(post("/erase").param("id", older.id()).cookie(logIn())).getStatus())
                .as("without its CSRF token")
                .isEqualTo(403);
    }

    @Test
    void aFailedLoginMakesNoSession() throws Exception {
        MockHttpServletResponse page = send(get("/login"));
        for (String path : List.of("/login", "/login/link")) {
            assertThat(send(post(path)
                                    .cookie(page.getCookies())
                                    .param("token", "guess")
                                    .param("_csrf", csrfIn(page)))
                            .getRedirectedUrl())
                    .isEqualTo(path.equals("/login") ? "/login?wrong" : "/login?spent");
        }
        assertThat(send(get("/")).getStatus()).isEqualTo(302);
        assertThat(send(get("/api/submissions")).getStatus()).isEqualTo(401);
        assertThat(send(post("/login").param("token", "guess")).getStatus()).isEqualTo(403);
        assertThat(send(post("/retry")).getStatus()).isEqualTo(403);
    }

    @Test
    void theApiListsSearchesAndExports() throws Exception {
        assertThat(api(get("/api/submissions")).getContentAsString()).containsSubsequence(newer.id(), older.id());
        assertThat(api(get("/api/submissions?q=muller")).getContentAsString())
                .contains(newer.id())
                .doesNotContain(older.id());
        assertThat(api(get("/api/export.csv?form=contact")).getContentAsString())
                .contains("\"'=1+1\"")
                .doesNotContain(newer.id());
        assertThat(api(get("/api/submissions?state=lost")).getStatus()).isEqualTo(400);
        assertThat(api(get("/api/submissions/unknown")).getStatus()).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /api/submissions?frm=contact, frm",
        "DELETE, /api/submissions?form=contact&sate=spam&at-most=9, sate",
        "DELETE, /api/submissions?form=contact&q=&at-most=9, q is empty",
        "DELETE, /api/submissions?inbox=open&spam=no&at-most=9, Without such a filter",
        "POST, /api/submissions/spam, Without such a filter",
        "POST, /api/submissions/not-spam?state=, state is empty",
        "GET, /api/export.jsonl?limit=5, limit",
        "GET, /api/export.csv?separator=tab, separator",
        "GET, /api/export.xlsx?form=, form",
        "GET, /api/submissions?spam=yes, spam",
        "GET, /api/submissions?form=contact&form=other, form",
        "DELETE, /api/submissions?email=a@example.com&form, form",
        "DELETE, /api/submissions/x?dry-run=true, dry-run",
        "POST, /api/retry?form=contact, form"
    })
    void aQueryThatWouldBeObeyedOnlyInPartIsRefused(String method, String address, String parameter) throws Exception {
        MockHttpServletResponse answer = api(request(HttpMethod.valueOf(method), address));
        assertThat(answer.getStatus()).isEqualTo(400);
        assertThat(answer.getContentAsString()).contains(parameter);
    }

    @Test
    void aDayInAFilterIsTheFormsOwn() throws Exception {
        assertThat(api(get("/api/submissions?from=2030-01-10&to=2030-01-10")).getContentAsString())
                .contains(older.id());
        assertThat(api(get("/api/submissions?form=contact&to=2030-01-10")).getContentAsString())
                .doesNotContain(older.id());
        assertThat(api(get("/api/submissions?form=contact&from=2030-01-11")).getContentAsString())
                .contains(older.id());
    }

    @Test
    void thePagesShowWhatTheIndexHasAsText() throws Exception {
        Cookie login = logIn();

        for (String path : List.of("/", "/inbox", "/submissions/" + older.id())) {
            assertThat(send(get(path).cookie(login)).getContentAsString())
                    .contains(Text.escapeHtml(MARKUP))
                    .doesNotContain(MARKUP);
        }
        assertThat(send(get("/").cookie(login)).getContentAsString())
                .containsSubsequence("Mail is not flowing.", "Kafka at", "No alerts are set up");
        assertThat(send(get("/submissions/" + older.id() + "/mail").cookie(login))
                        .getHeader("Content-Security-Policy"))
                .startsWith("sandbox");
    }

    @Test
    void nothingIsChangedWithoutKafka() throws Exception {
        MockHttpServletResponse response = api(delete("/api/submissions/" + older.id()));

        assertThat(response.getStatus()).isEqualTo(503);
        assertThat(response.getContentAsString()).contains("nothing was changed");
    }

    @Test
    void theCheckOfAPageShowsThePagesWordsAsText() throws Exception {
        try (TestSite site = new TestSite()) {
            WebAddress page = site.page("/", "<form action=/f/contact method=post><input id='" + MARKUP + "'></form>");
            Cookie login = logIn();
            assertThat(send(post("/site-check")
                                    .cookie(login)
                                    .param("url", page.toString())
                                    .param("_csrf", csrfOf(login)))
                            .getContentAsString())
                    .contains("has 1 mismatch.", Text.escapeHtml(MARKUP))
                    .doesNotContain(MARKUP);
        }
    }

    @Test
    void aViewersListsHoldOnlyTheirForms() throws Exception {
        Cookie login = viewerLogin();
        for (String path : List.of("/inbox", "/inbox?q=" + newer.id(), "/export.csv", "/export.jsonl")) {
            assertThat(send(get(path).cookie(login)).getContentAsString())
                    .contains(newer.id())
                    .doesNotContain(older.id());
        }
    }

    @Test
    void aViewerGetsAnOwnersWordsAStyledRefusalAndLinksThatTheirLoginOpens() throws Exception {
        Cookie login = viewerLogin();
        List<MockHttpServletResponse> pages = new ArrayList<>();
        for (String path :
                List.of("/inbox", "/inbox?state=dead", "/spam", "/erase", "/submissions/" + newer.id(), "/forms")) {
            pages.add(send(get(path).cookie(login)));
        }
        pages.add(send(post("/done")
                .cookie(login)
                .param("_csrf", csrfOf(login))
                .param("id", newer.id())
                .param("done", "true")));

        for (MockHttpServletResponse page : pages) {
            assertThat(page.getContentAsString()).contains("/assets/console.css");
            assertThat(Jsoup.parse(page.getContentAsString()).text())
                    .doesNotContainIgnoringCase("dead", "replay", "partition", "kafka", "worker", "queued");
        }
        assertThat(send(get("/export.jsonl").cookie(login)).getContentAsString())
                .contains("\"url\":\"/submissions/" + newer.id() + "/files/0");
        assertThat(api(get("/api/export.jsonl")).getContentAsString())
                .contains("\"url\":\"/api/submissions/" + newer.id() + "/files/0");
    }

    @Test
    void whatCannotBeSavedIsGivenBack() throws Exception {
        Cookie login = viewerLogin();
        assertThat(send(post("/submissions/" + newer.id() + "/edit")
                                .cookie(login)
                                .param("_csrf", csrfOf(login))
                                .param("field:name", "Typed"))
                        .getContentAsString())
                .contains("value=\"Typed\"", "save again");

        MockHttpServletResponse page = send(post("/submissions/" + newer.id() + "/notes")
                .cookie(login)
                .param("_csrf", csrfOf(login))
                .param("text", MARKUP));

        assertThat(page.getStatus()).isEqualTo(503);
        assertThat(Jsoup.parse(page.getContentAsString()).select("textarea").text())
                .isEqualTo(MARKUP);
    }

    @Test
    void anAddressThatIsRemovedLosesItsLogin() throws Exception {
        Cookie login = viewerLogin();
        assertThat(send(get("/submissions/" + newer.id()).cookie(login)).getStatus())
                .isEqualTo(200);
        Config before = console.config;
        console.config = before.withForms(Map.of("other", before.forms().get("contact")));
        try {
            assertThat(send(get("/submissions/" + newer.id()).cookie(login)).getRedirectedUrl())
                    .isEqualTo("/login");
        } finally {
            console.config = before;
        }
        assertThat(send(get("/inbox").cookie(login)).getRedirectedUrl())
                .as("added again")
                .isEqualTo("/login");
    }

    @Test
    void theBrowserCarriesANoticeToTheNextPageAndALiveUpdateLeavesIt() throws Exception {
        Cookie login = viewerLogin();
        Cookie notice = send(post("/done")
                        .cookie(login)
                        .param("_csrf", csrfOf(login))
                        .param("done", "true"))
                .getCookie(NOTICE);
        assertThat(notice.isHttpOnly()).isTrue();

        MockHttpServletResponse update =
                send(get("/inbox").cookie(login, notice).header("Live-Update", "true"));
        assertThat(noticeIn(update)).isEmpty();
        assertThat(update.getCookie(NOTICE)).isNull();

        MockHttpServletResponse page = send(get("/inbox").cookie(login, notice));
        assertThat(noticeIn(page)).isEqualTo("No submission was selected.");
        assertThat(page.getCookie(NOTICE).getMaxAge()).isZero();
    }

    @Test
    void aNoticeIsTextAndShowsOnlyIfItWasLeftForThisLogin() throws Exception {
        Cookie login = viewerLogin();
        Cookie own = noticeFor(login, MARKUP + " ☂");
        Cookie another = noticeFor(viewerLogin(), "Call this number.");
        String words = another.getValue().replaceFirst("\\..*", "");

        assertThat(noticeIn(send(get("/inbox").cookie(login, own)))).isEqualTo(MARKUP + " ☂");
        for (String value : List.of(another.getValue(), words, own.getValue().replaceFirst("[^.]*", words), "%.", "")) {
            MockHttpServletResponse page = send(get("/inbox").cookie(login, new Cookie(NOTICE, value)));
            assertThat(page.getStatus()).isEqualTo(200);
            assertThat(noticeIn(page)).isEmpty();
        }
    }

    @Test
    void aLongNoticeIsCutToFitItsCookie() throws Exception {
        Cookie login = viewerLogin();
        Cookie notice = noticeFor(login, "a" + "🚢".repeat(3_000));

        assertThat(notice.getValue()).hasSizeLessThan(3_000);
        assertThat(noticeIn(send(get("/inbox").cookie(login, notice)))).isEqualTo("a" + "🚢".repeat(499) + "…");
    }

    private static Cookie noticeFor(Cookie login, String notice) {
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.setCookies(login);
        return MockCookie.parse(NoticeCookie.leave(request, notice));
    }

    private static String noticeIn(MockHttpServletResponse page) throws IOException {
        return Jsoup.parse(page.getContentAsString()).select("[role=status]").text();
    }

    private static String csrfOf(Cookie login) throws Exception {
        return csrfIn(send(get("/inbox").cookie(login)));
    }

    private static String csrfIn(MockHttpServletResponse page) throws IOException {
        return page.getContentAsString().replaceFirst("(?s).*name=\"_csrf\" value=\"([^\"]+).*", "$1");
    }

    private static Cookie viewerLogin() {
        return TestLogins.of(console.web.getBean(Logins.class), "zoe@example.com");
    }

    private static Cookie logIn() throws Exception {
        MockHttpServletResponse page = send(get("/login"));
        MockHttpServletResponse answer = send(
                post("/login").cookie(page.getCookies()).param("token", "token").param("_csrf", csrfIn(page)));
        assertThat(answer.getRedirectedUrl()).isEqualTo("/");
        return answer.getCookie(TestLogins.COOKIE);
    }

    private static MockHttpServletResponse api(MockHttpServletRequestBuilder request) throws Exception {
        return console.api(request);
    }

    private static MockHttpServletResponse send(MockHttpServletRequestBuilder request) throws Exception {
        return console.send(request);
    }
}
