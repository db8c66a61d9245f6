package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.options;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.request;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.testing.MockKafka;
import java.net.URI;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.HttpMethod;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The service's own context, with a list in place of Kafka. */
class PublicRoutesTest {
    private static final String SITE = "https://site.example";
    private static final Config CONFIG = Posts.config("""
            any: {to: owner@example.com, rate-limit: none}
            own.txt: {to: owner@example.com}
            japan: {to: owner@example.com, language: ja, fields: {c.email: required|email, name: required}}
            v1.2: {to: owner@example.com}
            hosted: {to: owner@example.com, hosted: true}
            over: {to: owner@example.com, hosted: true, enabled: false}
            private: {to: owner@example.com, auth: token}
            site: {to: owner@example.com, rate-limit: none, origins: [https://site.example], fields: {email: required|email}}
            """);

    @AutoClose
    private static final TestIngest INGEST =
            new TestIngest(() -> CONFIG, new MockKafka(new SettableTime()), TimeSource.SYSTEM);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /f/any          | ok id next message success
            /f/any/         | ok id next message success
            /f//any         | ok id next message success
            /f/v1.2         | ok id next message success
            /p/12/f/any     | ok id next message success
            /ajax/any       | ok id next message success
            /f/any.json     | ok id next message success
            /submit/any     | success id message body
            /api/static/any | message id data
            /submit         | success id message body
            /submit/        | success id message body
            """)
    void eachDialectAnswersInItsOwnShape(String path, String keys) throws Exception {
        MockHttpServletResponse response = send(post(path, "access_key=any&z=1&a=" + UUID.randomUUID()));

        assertThat(json(response).propertyNames()).containsExactly(keys.split(" "));
        assertThat(response.getContentLength()).isEqualTo(response.getContentAsByteArray().length);
        assertThat(response.getHeaders("Cache-Control")).containsExactly("no-store");
        Submission kept = INGEST.published.get(INGEST.published.size() - 1);
        assertThat(kept.id()).isEqualTo(json(response).path("id").asString());
        assertThat(kept.fields()).extracting(Field::name).endsWith("z", "a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST | /f/nothing          | a=1             | 404 | /errors/0/code  | FORM_NOT_FOUND
            POST | /f/site             | email=x         | 422 | /errors/0/field | email
            POST | /f/any              | fail=kafka      | 503 | /errors/0/code  | UNAVAILABLE
            POST | /f/any              | fail=bug        | 500 | /errors/0/code  | INTERNAL_ERROR
            POST | /f/any/thanks       | a=1             | 405 | /error          | This address takes only GET requests.
            POST | /actuator/health    | a=1             | 404 | /errors/0/code  | NOT_FOUND
            POST | /api/static/private | a=1             | 422 | /errors/token/0 | This form needs a site token
            POST | /submit             | access_key=site | 422 | /body/message   | The email field is required.
            POST | /submit             | a=1             | 404 | /message        | The field access_key does not name a form.
            GET  | /api/static/any     | ''              | 405 | /message        | This address takes only POST requests.
            PUT  | /f/hosted           | a=1             | 405 | /errors/0/code  | METHOD_NOT_ALLOWED
            GET  | /f/over             | ''              | 403 | /errors/0/code  | INACTIVE
            GET  | /f/any/altcha       | ''              | 404 | /error          | This form does not use ALTCHA.
            """)
    void aRefusalIsInTheRoutesDialectAndAPageCanReadIt(
            String method, String path, String body, int status, String at, String text) throws Exception {
        MockHttpServletResponse response =
                send(request(HttpMethod.valueOf(method), path).content(body).header("Origin", SITE));

        assertThat(response.getStatus()).isEqualTo(status);
        assertThat(json(response).at(at).asString()).startsWith(text);
        assertThat(response.getHeaders("Access-Control-Allow-Origin")).containsExactly(SITE);
        assertThat(response.containsHeader("Retry-After")).isEqualTo(status == 503);
        assertThat(response.containsHeader("Allow")).isEqualTo(status == 405);
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/xml", "not a type", "*", "application/json;q=high"})
    void noSpellingOfAcceptOrContentTypeCostsAPost(String accept) throws Exception {
        String type = Posts.URLENCODED + "; charset=; =";

        assertThat(send(post("/f/any", "a=1").header("Accept", accept).contentType(type))
                        .getStatus())
                .isEqualTo(200);
        assertThat(send(post("/f/site", "a=1").header("Accept", accept)).getStatus())
                .isEqualTo(422);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        /ajax/any    | a=1     | 200 | application/json | "success":true
        /ajax/site   | a=1     | 422 | application/json | "success":false
        /f/site.json | a=1     | 422 | application/json | "success":false
        /f/any.txt   | a=1     | 200 | text/plain       | OK
        /f/site.txt  | email=x | 422 | text/plain       | The email field must be a valid email address.
        /f/none.txt  | a=1     | 404 | text/plain       | There is no form with this name.
        /f/japan.txt | a=1     | 422 | text/plain       | c.emailは必須です。 お名前は必須です。
        """)
    void anAddressThatNamesItsAnswerGetsItWhateverAcceptSays(
            String path, String body, int status, String type, String text) throws Exception {
        MockHttpServletResponse response =
                send(post(path, body).header("Accept", "text/html").header("Origin", SITE));
        assertThat(response.getStatus()).isEqualTo(status);
        assertThat(response.getContentType()).startsWith(type);
        assertThat(response.getContentAsString(UTF_8)).contains(text);
        assertThat(response.getHeader("Access-Control-Allow-Credentials")).isEqualTo("true");
    }

    @Test
    void aFormWhoseNameEndsLikeASuffixWins() throws Exception {
        assertThat(json(send(post("/f/own.txt", "a=1"))).path("next").asString())
                .endsWith("/f/own.txt/thanks");
    }

    @Test
    void htmxIsSentOnAndSeesAVisitorsTextAsText() throws Exception {
        assertThat(send(post("/f/any", "a=3&_next=/done")
                                .header("HX-Request", "true")
                                .header("Origin", SITE))
                        .getHeader("HX-Redirect"))
                .isEqualTo(SITE + "/done");
        MockHttpServletResponse refused =
                send(post("/f/any", "<a/>").contentType("<b>/x").header("HX-Request", "true"));
        assertThat(refused.getHeader("Formferry-Status")).isEqualTo("415");
        assertThat(refused.getContentAsString()).contains("&lt;b&gt;").doesNotContain("<b>", "<html");
    }

    @Test
    void theErrorPageSpeaksTheFormsLanguageAndShowsEachInputOnce() throws Exception {
        assertThat(send(post("/f/japan", "c[email]=x&_captcha=false").header("Accept", "text/html"))
                        .getContentAsString())
                .contains(
                        "<html lang=\"ja\" dir=\"ltr\">",
                        "入力内容をご確認ください",
                        ">送信<",
                        "name=\"c[email]\" type=\"email\"",
                        "type=\"hidden\" name=\"_captcha\"")
                .doesNotContain("name=\"c.email\"");
        assertThat(send(get("/formferry.js")).getContentAsString()).contains("\"ja\":\"メッセージを送信できませんでした");
    }

    @Test
    void aPersonIsRedirectedOrGetsTheFormBack() throws Exception {
        assertThat(send(post("/f/any", "a=2").header("Accept", "text/html")).getRedirectedUrl())
                .isEqualTo("/f/any/thanks");
        assertThat(send(post("/submit", "access_key=site&email=%3Cb%3E").header("Accept", "text/html"))
                        .getContentAsString())
                .contains("value=\"&lt;b&gt;\"", "must be a valid email address");
        assertThat(send(get("/f/hosted")).getContentAsString()).contains("<form action=\"/f/hosted\"");
        assertThat(send(get("/formferry.js")).getHeaders("Cache-Control")).containsExactly("public, max-age=3600");
    }

    @ParameterizedTest
    @CsvSource({
        "/f/site,https://site.example,204",
        "/f/site,https://other.example,403",
        "/submit,https://other.example,204"
    })
    void aPreflightFollowsTheFormsOrigins(String path, String origin, int status) throws Exception {
        MockHttpServletResponse response = send(options(path)
                .header("Origin", origin)
                .header("Access-Control-Request-Method", "POST")
                .header("Access-Control-Request-Headers", "idempotency-key"));

        assertThat(response.getStatus()).isEqualTo(status);
        assertThat(response.getHeader("Access-Control-Allow-Origin")).isEqualTo(status == 204 ? origin : null);
        assertThat(response.getHeader("Access-Control-Allow-Headers"))
                .isEqualTo(status == 204 ? "idempotency-key" : null);
    }

    @Test
    void aMadeUpNameIsInNoMetric() throws Exception {
        send(post("/f/made-up", "a=1"));
        send(get("/made-up"));

        assertThat(INGEST.meters
                        .get("http.server.requests")
                        .tags("uri", "/f/{form}", "status", "404")
                        .timer()
                        .count())
                .isPositive();
        assertThat(INGEST.meters.getMeters())
                .noneMatch(meter -> meter.getId().toString().contains("made-up"));
    }

    private static MockHttpServletRequestBuilder post(String path, String body) {
        return request(HttpMethod.POST, URI.create(path)).content(body);
    }

    private static MockHttpServletResponse send(MockHttpServletRequestBuilder request) throws Exception {
        return INGEST.send(request);
    }

    private static JsonNode json(MockHttpServletResponse response) {
        return JsonMapper.shared().readTree(response.getContentAsByteArray());
    }
}
