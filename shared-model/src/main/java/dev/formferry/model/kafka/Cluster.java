package dev.formferry.model.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** One Kafka cluster, and the only place where clients for it are made. */
public record Cluster(String address, KafkaSettings settings) {
    /** Holds the largest post that ingest accepts with its history, even if every character needs escaping. */
    public static final int LARGEST_RECORD = 4 * 1024 * 1024;

    public Topics topics() {
        return new Topics(settings.topicPrefix());
    }

    public Admin admin() {
        return connect(() -> Admin.create(
                properties(Map.of("request.timeout.ms", 5_000, "default.api.timeout.ms", 10_000), Map.of())));
    }

    public Producer<String, byte[]> producer(Map<String, Object> tuning) {
        // A lone record leaves at once. Those that come while it is synced wait for it, and then share one sync.
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "linger.ms",
                0,
                "max.in.flight.requests.per.connection",
                1,
                "batch.size",
                64 * 1024,
                "buffer.memory",
                16 * 1024 * 1024));
        defaults.putAll(tuning);
        Map<String, Object> fixed =
                Map.of("acks", "all", "enable.idempotence", true, "max.request.size", LARGEST_RECORD);
        return connect(() ->
                new KafkaProducer<>(properties(defaults, fixed), new StringSerializer(), new ByteArraySerializer()));
    }

    /** Reads bytes: a deserializer that throws would stop the whole partition at one bad record. */
    public Consumer<String, byte[]> consumer(Map<String, Object> tuning) {
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "default.api.timeout.ms",
                15_000,
                "max.partition.fetch.bytes",
                256 * 1024,
                "fetch.max.bytes",
                4 * 1024 * 1024));
        defaults.putAll(tuning);
        Map<String, Object> fixed =
                Map.of("enable.auto.commit", false, "auto.offset.reset", "earliest", "allow.auto.create.topics", false);
        return connect(() -> new KafkaConsumer<>(
                properties(defaults, fixed), new StringDeserializer(), new ByteArrayDeserializer()));
    }

    /** The operator's properties may change any default, but nothing that the guarantee rests on. */
    private Map<String, Object> properties(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> properties = new HashMap<>(defaults);
        properties.put("enable.metrics.push", false);
        properties.put("metric.reporters", "");
        properties.put("reconnect.backoff.max.ms", 500);
        properties.putAll(settings.properties());
        properties.putAll(fixed);
        properties.put("bootstrap.servers", address);
        return properties;
    }

    private <T> T connect(Supplier<T> client) {
        try {
            return client.get();
        } catch (KafkaException refused) {
            throw problem(refused);
        }
    }

    /** Waits for an answer that the client's own time-outs bound. */
    public <T> T await(Future<T> answer) {
        try {
            return answer.get();
        } catch (ExecutionException failure) {
            throw problem(failure);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw problem(stopped);
        }
    }

    public Problem problem(Exception failure) {
        Throwable cause = failure instanceof ExecutionException ? failure.getCause() : failure;
        return cause instanceof TimeoutException
                ? new Problem("Kafka at " + address + " does not answer.", failure)
                : new Problem("Cannot use Kafka at " + address + ": " + Problem.reason(failure), failure);
    }
}
