package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletResponse;

class UploadCountTest {
    private static final Config CONFIG = Posts.config("""
        usual: {to: a@example.test, uploads: true}
        few: {to: a@example.test, uploads: true, upload-count: 2}
        many: {to: a@example.test, uploads: true, upload-count: 200}
        """);

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource({"usual, 50", "few, 2", "many, 200"})
    void aFormTakesAsManyFilesAsItSaysAndNamesThatLimit(String form, int limit) throws Exception {
        assertThat(send(form, limit).getStatus()).isEqualTo(200);
        assertThat(ingest.published.get(0).files()).hasSize(limit);

        MockHttpServletResponse refused = send(form, limit + 1);
        assertThat(refused.getStatus()).isEqualTo(413);
        assertThat(refused.getContentAsString()).contains("the limit is " + limit + ".");
    }

    private MockHttpServletResponse send(String form, int files) throws Exception {
        String body = Posts.parts(Posts.part("name=f; filename=a", "x").repeat(files));
        return ingest.send(post("/f/" + form).contentType(Posts.MULTIPART).content(body));
    }
}
