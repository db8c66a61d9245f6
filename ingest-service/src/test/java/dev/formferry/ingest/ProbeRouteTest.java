package dev.formferry.ingest;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.records.ProbeTicket;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ProbeRouteTest {
    private static final Config CONFIG = Configs.of("""
            public-url: https://forms.example
            mail: {driver: inbox, bounces: {host: imap.example, username: forms, password: secret}}
            probe: true
            """);

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> CONFIG, kafka, time);

    @Test
    void onlyTheAnnouncedProbeIsTakenAndOnlyOnceAndAsNoSubmission() throws Exception {
        ProbeTicket ticket = new ProbeTicket("the-id", "forms@example.test", "A probe", time.instant());
        kafka.store(ProbeTicket.TYPE.put(RecordType.ONLY, ticket));
        assertThat(List.of(send(""), send("a-guess"), send("the-id"), send("the-id")))
                .containsExactly(404, 404, 200, 404);
        assertThat(kafka.all(NOTICE)).containsExactly(ticket.notice());
        assertThat(ingest.published).isEmpty();
        assertThat(ingest.meters.getMeters())
                .noneMatch(meter -> meter.getId().getName().startsWith("formferry.submissions"));
    }

    private int send(String id) throws Exception {
        time.advance(Duration.ofSeconds(1));
        return ingest.send(post("/f/_probe").content(id)).getStatus();
    }
}
