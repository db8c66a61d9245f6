package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostingPageTest {

    private static final Config CONFIG = Posts.config("any: {to: a@example.test, from: forms@client.example}");

    private final SettableTime time = new SettableTime();

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://site.example/shop?item=7 | ''                             | https://site.example/shop?item=7
            https://site.example/            | ''                             |
            https://other.example/shop       | ''                             |
            https://site.example/            | https://site.example/contact   | https://site.example/contact
            https://site.example/            | https://phishing.example/login |
            """)
    void thePageIsKeptIfItIsOfTheSiteThatPosted(String referer, String named, String page) throws Exception {
        for (String field : List.of("_url", "_formferry_page")) {
            ingest.send(post("/f/any")
                    .header("Origin", "https://site.example")
                    .header("Referer", referer)
                    .content("message=" + field + "&" + field + "=" + named));
        }
        assertThat(ingest.published)
                .extracting(Submission::hints)
                .hasSize(2)
                .containsOnly(
                        new Submission.Hints(null, null, "https://site.example", null, page, "client.example", false));
    }
}
