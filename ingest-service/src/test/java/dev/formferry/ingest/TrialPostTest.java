package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrialPostTest {
    private final SettableTime time = new SettableTime();
    private final Config config = Configs.of("mail: {driver: inbox}\nforms: {contact: {to: a@example.com}}");

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> config, new MockKafka(time), time);

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, Accept, */*, true",
        "::1, Origin, http://localhost:4000, true",
        "203.0.113.9, Accept, */*, false",
        "127.0.0.1, X-Forwarded-For, 203.0.113.9, false",
        "127.0.0.1, Host, forms.example, false",
        "127.0.0.1, Origin, https://site.example, false"
    })
    void aPostIsATrialOnlyIfNothingShowsAVisitor(String peer, String header, String value, boolean trial)
            throws Exception {
        ingest.send(post("/f/contact")
                .remoteAddress(peer)
                .header(header, value)
                .contentType(Posts.URLENCODED)
                .content("message=Hello"));
        assertThat(ingest.published)
                .singleElement()
                .satisfies(post -> assertThat(post.hints().showATrial()).isEqualTo(trial));
    }
}
