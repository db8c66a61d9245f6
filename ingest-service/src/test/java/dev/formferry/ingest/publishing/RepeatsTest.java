package dev.formferry.ingest.publishing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;

class RepeatsTest {
    private final SettableTime time = new SettableTime();
    private final Config config =
            Posts.config("contact: {to: a@example.com, rate-limit: none, fields: {question: 'in:yes,no'}}");

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> config, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource({
        "attending=yes, 1500, 1",
        "attending=yes, 2500, 2",
        "question=yes, 2500, 2",
        "attending=yes&message=, 2500, 2",
        "question1=yes&feedback=very+good, 2500, 2",
        "message=Please+call+me+back+today, 9000, 1",
        "name=Robin&attending=yes, 9000, 1",
        "email=r@example.com, 9000, 1",
        "name=Robin, 11000, 2"
    })
    void choicesAloneAreADoubleClickOnlyWithinTwoSeconds(String body, long millisApart, int stored) throws Exception {
        ingest.send(posting(body));
        time.advance(Duration.ofMillis(millisApart));
        ingest.send(posting(body));
        assertThat(ingest.published).hasSize(stored);
    }

    @ParameterizedTest
    @CsvSource({
        "X-Forwarded-For, 203.0.113.",
        "X-Real-IP, 203.0.113.",
        "User-Agent, Browser/",
        "Accept-Language, x-",
        "Cookie, visitor="
    })
    void aHeaderTellsVisitorsBehindOneAddressApart(String header, String start) throws Exception {
        for (int click = 0; click < 10; click++) {
            ingest.send(
                    posting("attending=yes").header(header, start + click / 2).header("X-Request-Id", click));
        }
        assertThat(ingest.published).hasSize(5);
    }

    @Test
    void soDoesACaptchasAnswer() throws Exception {
        for (String answer : List.of("a", "b")) {
            ingest.send(posting("attending=yes&cf-turnstile-response=" + answer));
        }
        assertThat(ingest.published).hasSize(2);
    }

    private static MockHttpServletRequestBuilder posting(String body) {
        return post("/f/contact").contentType(Posts.URLENCODED).content(body);
    }
}
