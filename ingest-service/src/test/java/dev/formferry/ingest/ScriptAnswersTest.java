package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The scripts of site builders and frameworks that read answers of their own. */
class ScriptAnswersTest {

    private static final Config CONFIG = Posts.config("""
            contact: {to: a@example.test, uploads: true, fields: {email: required|email}}
            onward: {to: a@example.test, redirect: "https://site.example/thanks"}
            """);

    private static final String MOBIRISE = """
            {"email": "b3duZXIncyBrZXk=", "form": {"title": "Form Name", "data": [
              ["Name", "Robin"], ["Email", "%s"], ["Days", "Monday"], ["Days", "Friday"], ["Plan", "data:text/plain;base64,aGk="]]}}""";

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @Test
    void mobirisesPairsAreTheFieldsAndItsScriptFindsItsResponse() throws Exception {
        MockHttpServletResponse answer = ingest.send(
                post("/f/contact").contentType(Posts.URLENCODED).content(MOBIRISE.formatted("robin@visitor.example")));
        assertThat(answer.getContentType()).startsWith("text/plain");
        assertThat(json(answer).path("response").asString()).isEqualTo("Your message has been sent.");
        assertThat(json(answer).has("error")).isFalse();
        assertThat(ingest.published).singleElement().satisfies(kept -> {
            assertThat(kept.fields()).extracting(Field::name).containsExactly("Name", "email", "Days");
            assertThat(kept.fields())
                    .extracting(Field::text)
                    .containsExactly("Robin", "robin@visitor.example", "Monday, Friday");
            assertThat(kept.files()).extracting(StoredFile::name).containsExactly("Plan.txt");
        });
    }

    @Test
    void mobiriseIsToldOfAMistakeInA200() throws Exception {
        MockHttpServletResponse answer = ingest.send(
                post("/api/static/contact").contentType("text/plain").content(MOBIRISE.formatted("robin")));
        assertThat(answer.getStatus()).isEqualTo(200);
        assertThat(answer.getHeader("Formferry-Status")).isEqualTo("422");
        assertThat(json(answer).path("error").asString()).isEqualTo("The email field must be a valid email address.");
    }

    @Test
    void svelteKitGetsAnActionResultBesideTheUsualKeys() throws Exception {
        JsonNode success = enhanced("/f/contact", "email=robin@visitor.example");
        assertThat(success.path("type").asString()).isEqualTo("success");
        assertThat(success.path("id").asString())
                .isEqualTo(ingest.published.get(0).id());

        JsonNode failure = enhanced("/api/static/contact", "email=");
        assertThat(failure.path("type").asString()).isEqualTo("failure");
        assertThat(failure.path("status").asInt()).isEqualTo(422);
        assertThat(failure.path("data").asString()).isEqualTo("""
                [{"message":1,"errors":2},"The email field is required.",{"email":3},[4],"The email field is required."]""");

        JsonNode redirect = enhanced("/f/onward", "message=Hello");
        assertThat(redirect.path("type").asString()).isEqualTo("redirect");
        assertThat(redirect.path("location").asString()).isEqualTo("https://site.example/thanks");
    }

    private JsonNode enhanced(String path, String body) throws Exception {
        return json(ingest.send(post(path).header("x-sveltekit-action", "true").content(body)));
    }

    private static JsonNode json(MockHttpServletResponse answer) throws Exception {
        return JsonMapper.shared().readTree(answer.getContentAsString(UTF_8));
    }
}
