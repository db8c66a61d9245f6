package dev.formferry.ingest.spam;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import com.sun.net.httpserver.HttpExchange;
import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestSite;
import dev.formferry.storage.testing.MockKafka;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletResponse;

class CaptchasTest {
    private static final Map<String, String> FIELDS = Map.of(
            "recaptcha",
            "g-recaptcha-response",
            "recaptcha-v3",
            "g-recaptcha-response",
            "hcaptcha",
            "h-captcha-response",
            "turnstile",
            "cf-turnstile-response");

    private final List<Map<String, String>> asked = new CopyOnWriteArrayList<>();
    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestSite server = new TestSite();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            recaptcha    | {"success": true, "hostname": "site.example"}                  | 200 |
            recaptcha    | {"success": false, "error-codes": ["timeout-or-duplicate"]}    | 422 |
            recaptcha    | {"success": false, "error-codes": ["invalid-input-secret"]}    | 200 | the captcha provider refused our secret (invalid-input-secret)
            recaptcha-v3 | {"success": true, "score": 0.9, "action": "contact"}           | 200 |
            recaptcha-v3 | {"success": true, "score": 0.1, "action": "contact"}           | 200 | its reCAPTCHA score is 0.1
            recaptcha-v3 | {"success": true, "score": 0.9, "action": "login"}             | 200 | the captcha was solved for another action
            hcaptcha     | {"success": true, "score": 0.0}                                | 200 |
            hcaptcha     | {"success": false, "error-codes": ["already-seen-response"]}   | 422 |
            hcaptcha     | {"success": false, "error-codes": ["sitekey-secret-mismatch"]} | 200 | the captcha provider could not verify it (sitekey-secret-mismatch)
            turnstile    | {"success": true, "error-codes": []}                           | 200 |
            turnstile    | {"success": false, "error-codes": ["invalid-input-response"]}  | 422 |
            turnstile    | {"success": false, "error-codes": ["internal-error"]}          | 200 | the captcha provider has a fault of its own
            turnstile    | {"success": false, "error-codes": ["bad-request"]}             | 200 | the captcha provider could not verify it (bad-request)
            turnstile    | <html>Bad gateway</html>                                       | 200 | the captcha provider could not be reached
            turnstile    | hang                                                           | 200 | the captcha provider could not be reached
            """)
    void whatIsNotTheVisitorsFaultIsKept(String provider, String reply, int status, String spam) throws Exception {
        try (TestIngest ingest = ingestFor(provider)) {
            String body = "note=x&" + FIELDS.get(provider) + "=" + URLEncoder.encode(reply, UTF_8);
            assertThat(ingest.send(post("/f/contact").content(body)).getStatus())
                    .isEqualTo(status);

            assertThat(asked).last().isEqualTo(Map.of("secret", "s&cret", "response", reply, "remoteip", "127.0.0.1"));
            assertThat(ingest.published)
                    .extracting(Submission::spam, kept -> kept.fields().size())
                    .isEqualTo(status == 200 ? List.of(tuple(spam, 1)) : List.of());
        }
    }

    @Test
    void anInvalidPostSpendsNoAnswerAndShowsTheTextWithAWayBack() throws Exception {
        try (TestIngest ingest = ingestFor("turnstile")) {
            MockHttpServletResponse page = ingest.send(post("/f/contact")
                    .content("message=My+words&password=hunter2&cf-turnstile-response=x")
                    .header("Accept", "text/html")
                    .header("Referer", "https://site.example/contact"));

            assertThat(page.getStatus()).isEqualTo(422);
            assertThat(page.getContentAsString())
                    .contains("My words", "href=\"https://site.example/contact\"")
                    .doesNotContain("<form", "hunter2");
            assertThat(ingest.send(post("/f/contact").content("note=No+answer")).getStatus())
                    .isEqualTo(422);
            assertThat(asked).isEmpty();
        }
    }

    private TestIngest ingestFor(String provider) {
        Config config = Posts.config(
                "contact: {to: owner@example.test, fields: {note: required}, captcha: {provider: %s, secret: 's&cret', verify-url: '%s', timeout: 2s%s}}"
                        .formatted(
                                provider,
                                server.on("/verify", this::playProvider),
                                provider.startsWith("recaptcha") ? ", action: contact" : ""));
        return new TestIngest(() -> config, new MockKafka(time), time);
    }

    /** The visitor's answer is the reply that it is to get. */
    private void playProvider(HttpExchange exchange) throws IOException {
        Map<String, String> form = Stream.of(
                        new String(exchange.getRequestBody().readAllBytes(), UTF_8).split("&", -1))
                .map(pair -> pair.split("=", 2))
                .collect(toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
        asked.add(form);
        String reply = form.get("response");
        // Closing the server interrupts the wait.
        while (reply.equals("hang") && !Thread.currentThread().isInterrupted()) {
            LockSupport.park();
        }
        exchange.sendResponseHeaders(reply.contains("secret") ? 400 : reply.startsWith("<") ? 502 : 200, 0);
        exchange.getResponseBody().write(reply.getBytes(UTF_8));
    }
}
