package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import java.util.Base64;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OwnRelayTest {
    private static final Config CONFIG = Configs.of("""
    mail: {from: forms@agency.example, host: smtp.agency.example}
    relays:
      bakery: {from: shop@bakery.example, driver: postmark, events-secret: bread}
      florist: {from: shop@florist.example, driver: postmark, events-secret: roses}
    forms:
      orders: {to: a@example.com, relay: bakery}
      contact: {to: a@example.com}
    """);

    private final MockKafka kafka = new MockKafka(new SettableTime());

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, kafka, TimeSource.SYSTEM);

    @Test
    void aMailsIdHasTheDomainOfTheFormsRelayWhateverThePostSays() throws Exception {
        String[] post = {"message", "Hello", "relay", "florist", "_relay", "florist"};

        assertThat(ingest.accepted("orders", post).hints().mailDomain()).isEqualTo("bakery.example");
        assertThat(ingest.accepted("contact", post).hints().mailDomain()).isEqualTo("agency.example");
    }

    @ParameterizedTest
    @CsvSource({"postmark, bread, 200", "postmark, roses, 200", "postmark, other, 401", "sparkpost, bread, 404"})
    void eventsAreTakenWithAnyRelaysSecretThoughTheMainRelayHasNone(String driver, String secret, int status)
            throws Exception {
        kafka.create(MockKafka.TOPICS.nameOf(Topic.REPORTS));
        String login = Base64.getEncoder().encodeToString(("any:" + secret).getBytes(UTF_8));
        String bounce = """
    {"RecordType": "Bounce", "Type": "HardBounce", "Metadata": {"formferry": "1ma5ddeqxwcx5fejbkvmkef8_mail_1"}}""";

        assertThat(ingest.send(post("/events/" + driver)
                                .header("Authorization", "Basic " + login)
                                .content(bounce))
                        .getStatus())
                .isEqualTo(status);
        assertThat(kafka.all(RecordTypes.WAITING_BOUNCE)).hasSize(status == 200 ? 1 : 0);
    }
}
