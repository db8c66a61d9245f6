package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.forms.Warnings;
import dev.formferry.model.language.Language;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletResponse;

/** Posts in which a page's script has lost what the visitor entered. */
class ScriptSlipsTest {

    private static final Config CONFIG = Posts.config("""
            any: {to: a@example.test, rate-limit: none}
            ruled: {to: a@example.test, rate-limit: none, fields: {email: required|email, cv: required|file, photos: array, photos.*: image}}
            """);

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '\'', textBlock = """
            /f/any   | text/plain          | [object Object]                                     | 400 | [object Object]
            /f/any   | application/json    | [object FormData]                                   | 400 | [object FormData]
            /f/any   | multipart/form-data | [object HTMLFormElement]                            | 400 | [object HTMLFormElement]
            /f/any   | application/json    | undefined                                           | 400 | undefined
            /f/ruled | text/plain          | [object Object]                                     | 400 | [object Object]
            /f/any   | ''                  | form-name=any&%5Bobject+Object%5D=                  | 400 | [object Object]
            /f/any   | ''                  | data=[object Object],[object Object]&_subject=Hi    | 400 | [object Object]
            /f/ruled | ''                  | email=[object HTMLInputElement]&message=undefined   | 400 | [object HTMLInputElement]
            /f/any   | application/json    | {}                                                  | 422 | JSON.stringify makes {} of a FormData
            /f/any   | application/json    | {"isTrusted": true}                                 | 422 | hidden fields
            /f/any   | ''                  | form-name=any&_subject=Hi&_captcha=false&bot-field= | 422 | hidden fields
            /submit  | ''                  | access_key=any&subject=Hi&from_name=Our site        | 422 | hidden fields
            /f/any   | ''                  | form-name=any&name=&message=+                       | 422 | The form is empty
            /f/any   | ''                  | ''                                                  | 422 | without any field
            """)
    void aPostWithNothingOfTheVisitorsIsRefusedAndTheMistakeIsNamed(
            String path, String type, String body, int status, String message) throws Exception {
        MockHttpServletResponse answer =
                ingest.send(post(path).header("Content-Type", type).content(body));
        assertThat(answer.getStatus()).isEqualTo(status);
        assertThat(answer.getContentAsString()).contains(message);
        assertThat(ingest.published).isEmpty();
    }

    @Test
    void oneAnswerOrOneAddressIsEnough() throws Exception {
        assertThat(Warnings.about(
                        ingest.accepted("any", "message", "Why do I see [object Object]?", "phone", "undefined"),
                        Language.ENGLISH))
                .isEmpty();
        assertThat(ingest.accepted("any", "_replyto", "kit@visitor.example")
                        .hints()
                        .replyTo())
                .isEqualTo("kit@visitor.example");
    }

    @Test
    void theRestIsDeliveredAndTheOwnerIsWarned() throws Exception {
        assertThat(Warnings.about(
                        ingest.accepted(
                                "ruled",
                                "email",
                                "kit@visitor.example",
                                "cv",
                                "[object FileList]",
                                "photos",
                                "C:\\fakepath\\one.png",
                                "topic",
                                "[object Object]"),
                        Language.ENGLISH))
                .contains("no file for \"cv\", \"photos\"", "an object as text for \"topic\"");
    }

    @Test
    void aSlipExcusesNoRuleForText() throws Exception {
        assertThat(ingest.send(post("/f/ruled").content("email=[object File]&cv=[object File]&message=Hello"))
                        .getContentAsString())
                .contains("TYPE_EMAIL");
    }
}
