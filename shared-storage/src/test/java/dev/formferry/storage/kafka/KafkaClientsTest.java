package dev.formferry.storage.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.KafkaSettings;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Collection;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.core.KafkaTemplate;

class KafkaClientsTest {
    @Test
    void aClosedClientLeavesNeitherMetricsNorATaskBehind() {
        MeterRegistry meters = new SimpleMeterRegistry();
        Cluster nowhere = new Cluster("127.0.0.1:1", new KafkaSettings("", 1, null, Map.of(), Map.of()));
        try (KafkaWatch process = new KafkaWatch(nowhere, () -> null, Polling.SHARED_KAFKA)) {
            KafkaClients clients = KafkaClients.of(process, meters);
            Collection<Runnable> tasks =
                    clients.chores.getScheduledThreadPoolExecutor().getQueue();
            Consumer<String, byte[]> consumer = clients.meteredConsumer(Map.of());
            KafkaTemplate<String, byte[]> template = clients.template(Map.of());
            template.metrics();
            assertThat(tasks).hasSize(2);
            assertThat(meters.getMeters()).isNotEmpty();

            consumer.close();
            template.getProducerFactory().reset();

            assertThat(tasks).isEmpty();
            assertThat(meters.getMeters()).isEmpty();
        }
    }
}
