package dev.formferry.launcher.support;

import dev.formferry.launcher.broker.EmbeddedBroker;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/** One real Kafka for all tests that need not break it: a container where Docker answers, else the embedded broker. */
public final class SharedKafka {
    private static String address;

    private SharedKafka() {}

    public static synchronized String address() {
        if (address == null) {
            address = DockerClientFactory.instance().isDockerAvailable() ? container() : embedded();
        }
        return address;
    }

    private static String container() {
        KafkaContainer kafka = new KafkaContainer("apache/kafka:4.1.1");
        kafka.start();
        return kafka.getBootstrapServers();
    }

    private static String embedded() {
        EmbeddedBroker broker = new EmbeddedBroker(Stack.scratchFolder(), FreePorts.next(), Map.of());
        broker.start();
        return broker.address();
    }
}
