package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.MockKafka;
import dev.formferry.model.testing.SettableTime;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ErrorPageTest {

    private static final Config CONFIG =
            Posts.config("any: {to: a@example.test, uploads: true, fields: {email: email}}");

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

    private String pageFor(String body) throws Exception {
        return ingest.send(post("/f/any")
                        .header("Accept", "text/html")
                        .header("Origin", "https://site.example")
                        .header("Referer", "https://site.example/order")
                        .content(body))
                .getContentAsString(UTF_8);
    }
}
