package dev.formferry.ingest.spam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.config.Config;
import dev.formferry.model.forms.Warnings;
import dev.formferry.model.language.Language;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpamBudgetTest {
    private final SettableTime time = new SettableTime();

    /** Nothing listens at port 1, so that captcha cannot be verified. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            _gotcha               | x                              | ''
            message               | [url=https://a.example]a[/url] | ''
            cf-turnstile-response | x                              | captcha: {provider: turnstile, secret: s, verify-url: "http://127.0.0.1:1"}
            """)
    void allThatIsHeldSharesOneBudgetAndAReleaseSaysWhatIsMissing(String field, String value, String settings)
            throws Exception {
        Config config = Posts.config("contact: {to: a@example.com, uploads: true, " + settings + "}");
        try (TestIngest ingest = new TestIngest(() -> config, new MockKafka(time), time)) {
            // This leaves room for two of the files.
            ingest.bean(SpamBudget.class)
                    .tryReserve(List.of(new Upload(
                            "cv",
                            false,
                            "a",
                            "text/plain",
                            (32 << 20) - 10_000,
                            Path.of("a"),
                            "",
                            Upload.Source.FILE_INPUT)));
            for (int number = 0; number < 3; number++) {
                String body = "--cut\r\nContent-Disposition: form-data; name=\"" + field + "\"\r\n\r\n" + value
                        + "\r\n--cut\r\nContent-Disposition: form-data; name=\"cv\"; filename=\"" + number
                        + ".txt\"\r\n\r\n" + "a".repeat(5000) + "\r\n--cut--\r\n";
                ingest.send(post("/f/contact")
                        .contentType("multipart/form-data; boundary=cut")
                        .content(body));
            }
            assertThat(ingest.published)
                    .allMatch(post -> post.spam() != null)
                    .extracting(post -> post.files().size())
                    .containsExactly(1, 1, 0);
            assertThat(ingest.stored).hasSize(2);
            assertThat(ingest.published.get(2).spam()).contains("its 1 file had to go");
            assertThat(Warnings.about(ingest.published.get(2).released(), Language.ENGLISH))
                    .contains("no room for its files");
        }
    }
}
