package dev.formferry.storage.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.storage.records.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;

/** One Kafka cluster, and the only place where the factories for its clients are made. */
public record Cluster(String address, KafkaSettings settings) {
    /** Holds the largest post that ingest accepts with its history, even if every character needs escaping. */
    public static final int LARGEST_RECORD = 4 * 1024 * 1024;

    public Topics topics() {
        return new Topics(settings.topicPrefix());
    }

    public Admin admin() {
        return call(kafkaAdmin()::createAdmin);
    }

    AdminFactory kafkaAdmin() {
        return new AdminFactory(
                properties(Map.of("request.timeout.ms", 5_000, "default.api.timeout.ms", 10_000), Map.of()));
    }

    /** The template connects on its first write. The caller closes it by resetting its producer factory. */
    public KafkaTemplate<String, byte[]> template(Map<String, Object> tuning) {
        KafkaTemplate<String, byte[]> template = new KafkaTemplate<>(producerFactory(tuning));
        // The default listener logs the value of a record that fails, which is a visitor's text.
        template.setProducerListener(null);
        template.setProducerInterceptor(new TimestampCeiling());
        return template;
    }

    private ProducerFactory<String, byte[]> producerFactory(Map<String, Object> tuning) {
        // A lone record is sent at once. Records that arrive while the broker syncs it go as one batch and share a
        // sync.
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "linger.ms", 0,
                "max.in.flight.requests.per.connection", 1,
                "batch.size", 65_536,
                "buffer.memory", 16_777_216));
        defaults.putAll(tuning);
        Map<String, Object> fixed =
                Map.of("acks", "all", "enable.idempotence", true, "max.request.size", LARGEST_RECORD);
        DefaultKafkaProducerFactory<String, byte[]> factory = new DefaultKafkaProducerFactory<>(
                properties(defaults, fixed), new StringSerializer(), new ByteArraySerializer());
        factory.setPhysicalCloseTimeout(1);
        return factory;
    }

    public Consumer<String, byte[]> consumer(Map<String, Object> tuning) {
        return call(consumerFactory(tuning)::createConsumer);
    }

    /** Reads bytes: a deserializer that throws would stop the whole partition at one bad record. */
    ConsumerFactory<String, byte[]> consumerFactory(Map<String, Object> tuning) {
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "default.api.timeout.ms", 15_000,
                "max.partition.fetch.bytes", 262_144,
                "fetch.max.bytes", 4_194_304));
        defaults.putAll(tuning);
        Map<String, Object> fixed = new HashMap<>(Map.of(
                "enable.auto.commit", false, "auto.offset.reset", "earliest", "allow.auto.create.topics", false));
        // The operator must not override these. The status identifies a worker by group.id and client.id, and the
        // caller's auto.offset.reset is how a log that has lost records is noticed.
        Stream.of("group.id", "client.id", "auto.offset.reset")
                .filter(tuning::containsKey)
                .forEach(name -> fixed.put(name, tuning.get(name)));
        return new DefaultKafkaConsumerFactory<>(
                properties(defaults, fixed), new StringDeserializer(), new ByteArrayDeserializer());
    }

    /** The operator's properties may change any default, but nothing that the guarantee rests on. */
    private Map<String, Object> properties(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> properties = new HashMap<>(defaults);
        properties.put("enable.metrics.push", false);
        properties.put("metric.reporters", "");
        properties.put("reconnect.backoff.max.ms", 500);
        properties.putAll(settings.properties());
        // Vendors' snippets set these ids for a program with one client. Here several clients would share each id.
        properties.keySet().removeAll(Set.of("group.id", "group.instance.id", "transactional.id"));
        properties.putAll(fixed);
        properties.put("bootstrap.servers", address);
        return properties;
    }

    /** Makes or calls a client, and turns its failure into a {@link Problem}. */
    <T> T call(Supplier<T> client) {
        try {
            return client.get();
        } catch (KafkaException refused) {
            throw problem(refused);
        }
    }

    /** The names of all topics that exist. */
    public Set<String> list(Admin admin) {
        return await(admin.listTopics().names());
    }

    public Set<String> list(Admin admin, Duration patience) {
        return await(admin.listTopics(new ListTopicsOptions().timeoutMs((int) patience.toMillis()))
                .names());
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
        return NestedExceptionUtils.getMostSpecificCause(failure) instanceof TimeoutException
                ? new Problem("Kafka at " + address + " does not answer.", failure)
                : new Problem("Cannot use Kafka at " + address + ": " + Problem.reason(failure), failure);
    }

    Problem silence() {
        return problem(new TimeoutException());
    }

    /** {@link KafkaAdmin} declares topics. For questions that it has no method for, this hands out its client. */
    static final class AdminFactory extends KafkaAdmin {
        AdminFactory(Map<String, Object> properties) {
            super(properties);
        }

        @Override
        public Admin createAdmin() {
            return super.createAdmin();
        }
    }
}
