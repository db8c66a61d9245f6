package dev.formferry.ingest.publishing;

import dev.formferry.ingest.call.Refusal;
import dev.formferry.model.Background;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.Topics;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes to Kafka while a visitor waits: it succeeds or refuses within five seconds. */
public final class HastyProducer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(HastyProducer.class);
    private static final Map<String, Object> TIME_OUTS = Map.of(
            "max.block.ms",
            500,
            "request.timeout.ms",
            2_000,
            "delivery.timeout.ms",
            3_800,
            "retry.backoff.ms",
            50,
            "metadata.max.idle.ms",
            Long.MAX_VALUE / 4);
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    private final KafkaWatch kafka;
    private final Background keeper = new Background("producer-keeper", this::keepConnected);
    private volatile @Nullable Producer<String, byte[]> producer;
    private volatile boolean ready;
    private volatile boolean spoiled;
    private volatile int submissionPartitions = 1;

    public HastyProducer(KafkaWatch kafka) {
        this.kafka = kafka;
    }

    public void start() {
        keeper.start();
    }

    public boolean isReady() {
        return ready && kafka.isUp();
    }

    int submissionPartitions() {
        return submissionPartitions;
    }

    /** Refuses at once while Kafka is known to be away, so that posts do not pile up waiting for it. */
    public void requireReady() {
        if (!isReady()) {
            throw Refusal.unavailable();
        }
    }

    public RecordMetadata write(ProducerRecord<String, byte[]> record) {
        Producer<String, byte[]> current = producer;
        if (current == null) {
            throw Refusal.unavailable();
        }
        try {
            return current.send(record).get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException late) {
            throw Refusal.unavailable();
        } catch (ExecutionException | KafkaException | IllegalStateException failure) {
            // After errors that waiting does not mend, such as a refused login, a producer fails for ever.
            if (!(failure.getCause() instanceof RetriableException) && !spoiled) {
                spoiled = true;
                log.error("Posts are refused because Kafka does not take them: {}", Problem.reason(failure));
            }
            throw Refusal.unavailable();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable();
        }
    }

    /** For a record whose loss is harmless. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void writeUnheeded(ProducerRecord<String, byte[]> record) {
        Producer<String, byte[]> current = producer;
        try {
            if (current != null && isReady()) {
                current.send(record);
            }
        } catch (KafkaException | IllegalStateException lost) {
            log.debug("A record was not written.", lost);
        }
    }

    private Duration keepConnected() {
        if (spoiled) {
            disconnect();
            spoiled = false;
        }
        try {
            if (kafka.isUp()) {
                Producer<String, byte[]> current =
                        producer == null ? kafka.cluster().producer(TIME_OUTS) : producer;
                producer = current;
                Topics topics = kafka.cluster().topics();
                submissionPartitions =
                        current.partitionsFor(topics.submissions()).size();
                ready = !current.partitionsFor(topics.claims()).isEmpty();
            }
        } catch (KafkaException | Problem notYet) {
            ready = false;
        }
        return Duration.ofMillis(isReady() ? 1000 : 25);
    }

    private void disconnect() {
        ready = false;
        Producer<String, byte[]> current = producer;
        producer = null;
        if (current != null) {
            current.close(Duration.ofSeconds(1));
        }
    }

    @Override
    public void close() {
        keeper.close();
        disconnect();
    }
}
