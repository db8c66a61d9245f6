package dev.formferry.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.testing.MockKafka;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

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
}
