package dev.formferry.worker;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class SegmentRollerTest {
    private static final Duration OVER_A_DAY = Duration.ofHours(25);

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final MockKafka.Clients clients = kafka.new Clients();
    private final Config config = Configs.of("mail: {driver: inbox}");
    private final SegmentRoller roller = new SegmentRoller(
            kafka.newWatch(() -> config), time, clients, new RecordWriter(clients, Patience.OPERATOR));

    @Test
    void aQuietPartitionIsRolledOnceAfterADay() {
        kafka.store(SUBMISSION.remove(0, "erased"));
        roller.rollQuietPartitions();
        assertThat(keys()).containsExactly("erased");

        lookOnThreeDays();

        assertThat(keys()).containsExactly("erased", "segment-roll");
    }

    @Test
    void aTombstoneThatSlipsInJustBeforeARollGetsARollOfItsOwn() {
        kafka.store(SUBMISSION.remove(0, "earlier"));
        clients.producer.beforeEachWrite = () -> {
            clients.producer.beforeEachWrite = () -> {};
            kafka.store(SUBMISSION.remove(0, "erased"));
        };

        lookOnThreeDays();

        assertThat(keys()).containsExactly("earlier", "erased", "segment-roll", "segment-roll");
    }

    private void lookOnThreeDays() {
        for (int day = 0; day < 3; day++) {
            time.advance(OVER_A_DAY);
            roller.rollQuietPartitions();
        }
    }

    private List<String> keys() {
        return kafka.records(Topic.SUBMISSIONS).map(ConsumerRecord::key).toList();
    }
}
