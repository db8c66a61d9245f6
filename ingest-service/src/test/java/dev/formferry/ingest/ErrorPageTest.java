package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorPageTest {

    private static final Config CONFIG = Posts.config("""
        any: {to: a@example.test, uploads: true, fields: {email: email}}
        listed: {to: a@example.test, uploads: true, origins: ["https://own.example"]}
        order:
          to: a@example.test
          fields: {name: required, size: "required|in:S,M", town: required, topic: required, extras: nullable, consent: required, email: email}
        """);

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @Test
    void aPostWithADrawnSignatureIsSentBackToItsPageAndNotOfferedWithoutIt() throws Exception {
        assertThat(pageFor("email=robin&message=Hello")).contains("<form");
        assertThat(pageFor("email=robin&message=Hello&signature=data:image/png;base64,iVBORw0KGgo="))
                .doesNotContain("<form")
                .contains("Hello", "valid email address", "href=\"https://site.example/");
    }

    @ParameterizedTest
    @ValueSource(strings = {"topic=Billing", "consent=on"})
    void aChoiceThatWasLeftOutAndThatWeCannotKnowLeadsBackToTheSite(String otherChoice) throws Exception {
        assertThat(pageFor("order", "name=Robin&size=S&town=Leeds&utm_source=spring&" + otherChoice))
                .doesNotContain("<form", "<input", "spring")
                .contains("Robin", "Leeds", "is required", "href=\"https://site.example/order");
    }

    @Test
    void aChoiceThatWasLeftOutKeepsItsPlaceAndATickedBoxStaysABox() throws Exception {
        assertThat(pageFor("order", "name=Robin&town=&topic=Billing&consent=on&email="))
                .containsSubsequence(
                        "name=\"name\"", "name=\"size\"", "name=\"town\"", "name=\"topic\"", "name=\"email\"")
                .contains("type=\"checkbox\" id=\"order-consent\" name=\"consent\" value=\"on\" checked")
                .doesNotContain("name=\"extras\"");
    }

    @Test
    void theSitesHiddenInputsStayHiddenAndAreSentAgain() throws Exception {
        assertThat(
                        pageFor(
                                "email=robin&campaign=spring&ref[]=a&ref[]=b&form_id=7&pwd=hunter2&first_name=Robin&anliegen=Bitte+rufen+Sie+mich+an"))
                .contains(
                        "type=\"hidden\" name=\"campaign\" value=\"spring\"",
                        "type=\"hidden\" name=\"ref[]\" value=\"a\"",
                        "type=\"hidden\" name=\"ref[]\" value=\"b\"",
                        "type=\"hidden\" name=\"form_id\" value=\"7\"",
                        "name=\"first_name\" type=\"text\"",
                        "name=\"anliegen\" type=\"text\"",
                        "Your other answers are kept")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "Yes", "I agree"})
    void aConsentThatWasGivenStaysATickedBoxWhateverItsValue(String value) throws Exception {
        assertThat(pageFor("order", "name=&size=S&town=Leeds&topic=Billing&consent=" + value))
                .contains("type=\"checkbox\" id=\"order-consent\" name=\"consent\" value=\"" + value + "\" checked");
    }

    @Test
    void noNameCostsAVisitorTheirText() throws Exception {
        assertThat(pageFor(
                        "order",
                        "annonce=Velo&referrer=Kim&page_title=A+long+title+of+my+own&" + "csrf".repeat(2000)
                                + "%0Ax=Odd"))
                .doesNotContain("<form")
                .contains(">Velo<", ">Kim<", ">A long title of my own<", ">Odd<");
    }

    @Test
    void aPostFromAForeignSiteIsNotOfferedAgainThoughItsSizeIsRefusedFirst() throws Exception {
        String files = Posts.part("name=f; filename=a", "x").repeat(201);

        assertThat(ingest.send(post("/f/listed")
                                .header("Accept", "text/html")
                                .header("Origin", "https://site.example")
                                .contentType(Posts.MULTIPART)
                                .content(Posts.parts(files, Posts.part("name=message", "Hello"))))
                        .getContentAsString())
                .contains("too many files", "Hello")
                .doesNotContain("<form");
    }

    private String pageFor(String body) throws Exception {
        return pageFor("any", body);
    }

    private String pageFor(String form, String body) throws Exception {
        return ingest.send(post("/f/" + form)
                        .header("Accept", "text/html")
                        .header("Origin", "https://site.example")
                        .header("Referer", "https://site.example/order")
                        .content(body))
                .getContentAsString(UTF_8);
    }
}
