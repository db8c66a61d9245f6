package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.language.Language;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletResponse;

class ChosenLanguageTest {
    private static final Config CONFIG = Posts.config(
            "contact: {to: a@example.test, hosted: true, language: es, fields: {message: required, seat: unique}}");

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource({"de, de", "DE_at, de-AT", "fr-Latn-CA-x-any, fr-CA", "klingon, es", "'', es", "../en, es"})
    void aPostIsAnsweredInTheLanguageThatItNamesOrElseInTheForms(String named, String expected) throws Exception {
        Language language = Language.parse(expected);

        MockHttpServletResponse refused = send("application/json", "message=&_language=" + named);
        assertThat(refused.getHeader("Content-Language")).isEqualTo(expected);
        assertThat(refused.getContentAsString(UTF_8))
                .contains(language.say("rule.required", Map.of("attribute", language.say("label.message"))));
        assertThat(send("application/json", "message=Hi&_language=" + named).getContentAsString(UTF_8))
                .contains(language.say("page.sent"));
    }

    @Test
    void theLanguageGoesFromTheHostedPageThroughTheErrorPageToTheThanks() throws Exception {
        String field = "type=\"hidden\" name=\"_language\" value=\"de\"";
        assertThat(page("/f/contact?_language=de")).contains("<html lang=\"de\" dir=\"ltr\"", "Nachricht", field);
        assertThat(send("text/html", "message=&_language=de").getContentAsString(UTF_8))
                .contains("<html lang=\"de\"", field);

        String thanks = send("text/html", "message=Hallo&_language=de").getHeader("Location");
        assertThat(page(thanks)).contains(new Language("de").say("page.sent"));
    }

    @Test
    void aTakenValueIsReportedInThatLanguageToo() throws Exception {
        send("application/json", "message=First&seat=1");

        assertThat(send("application/json", "message=Second&seat=1&_language=en")
                        .getContentAsString())
                .contains("already been used");
    }

    private String page(String address) throws Exception {
        return ingest.send(get(URI.create(address)).header("Accept", "text/html"))
                .getContentAsString(UTF_8);
    }

    private MockHttpServletResponse send(String accept, String body) throws Exception {
        return ingest.send(post("/f/contact")
                .header("Accept", accept)
                .contentType(Posts.URLENCODED)
                .content(body));
    }
}
