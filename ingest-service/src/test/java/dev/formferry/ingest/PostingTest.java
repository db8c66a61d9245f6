package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.options;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.request;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.web.proxies.ProxyHeaders;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Whose posts are admitted, and where the visitor is sent afterwards. */
class PostingTest {
    private static final String SITE = "https://site.example";
    private static final Config CONFIG = Configs.of("""
            mail: {driver: inbox}
            trusted-proxies: [127.0.0.1, 10.0.0.0/8]
            forms:
              any: {to: owner@example.test, rate-limit: none}
              contact:
                to: owner@example.test
                rate-limit: none
                origins: [https://site.example]
                fields: {name: required, email: required|email}
              own: {to: owner@example.test, redirect: https://site.example/thanks}
              private: {to: owner@example.test, auth: token}
              closed: {to: owner@example.test, enabled: false}
              past: {to: owner@example.test, closes: 2020-01-01}
              limited: {to: owner@example.test, rate-limit: 2/hour}
            """, new RuleCheck());

    @AutoClose
    private static final TestIngest INGEST = newIngest(CONFIG);

    @Test
    void eachRouteAnswersInItsOwnShape() throws Exception {
        assertThat(json(200, post("/p/123/f/any", "a=1")).propertyNames())
                .containsExactly("ok", "id", "next", "message", "success");
        assertThat(json(200, post("/api/static/any", "{\"b\": [1]}")).path("data"))
                .hasToString("{\"b\":[\"1\"]}");
        assertThat(json(422, post("/f/contact", "name=a&email=b")).path("errors"))
                .hasToString(
                        "[{\"field\":\"email\",\"code\":\"TYPE_EMAIL\",\"message\":\"The email field must be a valid email address.\"}]");
        assertThat(json(422, post("/api/static/contact", "email=b"))
                        .path("errors")
                        .propertyNames())
                .containsExactly("name", "email");
        assertThat(json(422, post("/submit", "access_key=contact&name=a"))
                        .at("/body/message")
                        .asString())
                .isEqualTo("The email field is required.");
        assertThat(json(404, post("/submit", "access_key=nothing&name=a"))
                        .path("success")
                        .asBoolean())
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "/f/nothing,a=1,404,FORM_NOT_FOUND",
        "/f/closed,a=1,403,INACTIVE",
        "/f/past,a=1,403,INACTIVE",
        "/f/any,'',422,EMPTY",
        "/f/any,_subject=x,422,EMPTY",
        "/f/any,{,400,BAD_REQUEST",
        "/f/private,a=1,401,UNAUTHORIZED"
    })
    void aRefusalSaysWhyToAPageOfAnotherOrigin(String path, String body, int status, String code) throws Exception {
        MockHttpServletResponse reply = answer(status, post(path, body).header("Origin", SITE));
        assertThat(json(reply).at("/errors/0/code").asString()).isEqualTo(code);
        assertThat(reply.getHeader("Access-Control-Allow-Origin")).isEqualTo(SITE);
    }

    @ParameterizedTest
    @CsvSource({
        "contact,'',/f/contact/thanks",
        "own,'',https://site.example/thanks",
        "contact,danke-sch%C3%B6n,https://site.example/contact/danke-sch%C3%B6n",
        "any,/done,https://site.example/done",
        "any,https://other.example/,/f/any/thanks",
        "contact,//other.example,/f/contact/thanks",
        "own,javascript:1,https://site.example/thanks",
        "any,/a%0D%0AX:+1,https://site.example/a%0AX:%201"
    })
    void aBrowserIsSentOnButNeverAwayFromTheSite(String form, String next, String location) throws Exception {
        MockHttpServletRequestBuilder post = post("/f/" + form, "name=a&email=a@visitor.example&_next=" + next)
                .header("Accept", "text/html")
                .header("Origin", SITE)
                .header("Referer", SITE + "/contact/");
        assertThat(answer(303, post).getHeader("Location")).isEqualTo(location);
    }

    @Test
    void originsAreCheckedWhereTheBrowserTellsThem() throws Exception {
        String body = "name=a&email=a@visitor.example";
        assertThat(answer(403, post("/f/contact", body).header("Origin", "https://other.example"))
                        .getHeader("Access-Control-Allow-Origin"))
                .isNull();
        answer(403, post("/f/contact", body).header("Origin", "null").header("Referer", "https://other.example/"));
        answer(200, post("/f/contact", body).header("Origin", "null").header("Referer", SITE + "/page"));
        answer(200, post("/f/contact", body).header("Origin", "null"));

        MockHttpServletResponse preflight = answer(
                204,
                options("/f/contact")
                        .header("Origin", SITE)
                        .header("Access-Control-Request-Headers", "formspree-client"));
        assertThat(preflight.getHeader("Access-Control-Allow-Headers")).isEqualTo("formspree-client");
    }

    @Test
    void theRateLimitCountsEachClientBehindTrustedProxiesAndKeepsTheText() throws Exception {
        assertThat(statuses(INGEST, "192.0.2.1", "198.51.100.9, 192.0.2.1, 10.0.0.5", "192.0.2.1:4711", "192.0.2.2"))
                .containsExactly(200, 200, 429, 200);
        assertThat(statuses(INGEST, "2001:db8::1", "2001:db8::2", "[2001:db8::3]:80", "2001:db8:0:1::1"))
                .containsExactly(200, 200, 429, 200);

        MockHttpServletResponse page = answer(
                429,
                post("/f/limited", "message=Precious+words")
                        .header("X-Forwarded-For", "192.0.2.1")
                        .header("Accept", "text/html"));
        assertThat(Integer.parseInt(page.getHeader("Retry-After"))).isBetween(1, 1801);
        assertThat(page.getContentAsString()).contains("Precious words</textarea>", "<button");
        answer(429, post("/f/limited", "_gotcha=bot&a=1").header("X-Forwarded-For", "192.0.2.1"));
    }

    @Test
    void aForwardedAddressFromAStrangerIsIgnoredWithOneWarning() throws Exception {
        Logger logger = (Logger) LoggerFactory.getLogger(ProxyHeaders.class);
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        log.start();
        logger.addAppender(log);
        try (TestIngest ingest = newIngest(Posts.config("limited: {to: owner@example.test, rate-limit: 2/hour}"))) {
            assertThat(statuses(ingest, "192.0.2.1", "192.0.2.2", "192.0.2.3")).containsExactly(200, 200, 429);
        } finally {
            logger.detachAppender(log);
        }
        assertThat(log.list).singleElement().asString().contains("add it to trusted-proxies");
    }

    @Test
    void theScriptIsSmall() throws Exception {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(answer(200, get("/formferry.js")).getContentAsByteArray());
        }
        assertThat(zipped.size()).isLessThan(11_000);
    }

    private static TestIngest newIngest(Config config) {
        SettableTime time = new SettableTime();
        return new TestIngest(() -> config, new MockKafka(time), time);
    }

    private static List<Integer> statuses(TestIngest ingest, String... forwardedFor) throws Exception {
        List<Integer> statuses = new ArrayList<>();
        for (String client : forwardedFor) {
            statuses.add(
                    ingest.send(post("/f/limited", "probe=" + UUID.randomUUID()).header("X-Forwarded-For", client))
                            .getStatus());
        }
        return statuses;
    }

    private static MockHttpServletRequestBuilder post(String path, String body) {
        return request(HttpMethod.POST, path).contentType(Posts.URLENCODED).content(body);
    }

    private static MockHttpServletResponse answer(int status, MockHttpServletRequestBuilder request) throws Exception {
        MockHttpServletResponse response = INGEST.send(request);
        assertThat(response.getStatus()).as(response.getContentAsString()).isEqualTo(status);
        return response;
    }

    private static JsonNode json(int status, MockHttpServletRequestBuilder request) throws Exception {
        return json(answer(status, request));
    }

    private static JsonNode json(MockHttpServletResponse response) {
        return JsonMapper.shared().readTree(response.getContentAsByteArray());
    }
}
