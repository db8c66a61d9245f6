package dev.formferry.worker.pipeline;

import dev.formferry.model.Problem;
import dev.formferry.model.kafka.Cluster;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes for as long as it takes. A mail that was sent must be recorded, or it would be sent again. */
final class PatientProducer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(PatientProducer.class);
    private static final int SECONDS_TO_WAIT_WHEN_STOPPING = 10;

    private final Cluster cluster;
    private final AtomicBoolean complained = new AtomicBoolean();
    private @Nullable Producer<String, byte[]> producer;
    private volatile boolean stopping;

    PatientProducer(Cluster cluster) {
        this.cluster = cluster;
    }

    /** @param stored is told the offset, in the order of the partition */
    boolean write(ProducerRecord<String, byte[]> record, LongConsumer stored) {
        Future<RecordMetadata> pending = null;
        for (int secondsLeft = SECONDS_TO_WAIT_WHEN_STOPPING; secondsLeft > 0; secondsLeft -= stopping ? 1 : 0) {
            Producer<String, byte[]> used = null;
            try {
                used = producer();
                if (pending == null) {
                    pending = used.send(record, (metadata, failure) -> {
                        if (failure == null) {
                            stored.accept(metadata.offset());
                        }
                    });
                }
                pending.get(1, TimeUnit.SECONDS);
                complained.set(false);
                return true;
            } catch (TimeoutException stillTrying) {
                // The client retries by itself, and Kafka drops what it then gets twice.
            } catch (ExecutionException | KafkaException | Problem | IllegalStateException failure) {
                if (!complained.getAndSet(true)) {
                    log.warn("Sending waits until Kafka takes the outcomes: {}", Problem.reason(failure));
                }
                pending = null;
                discard(used);
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
                return false;
            }
        }
        return false;
    }

    private synchronized Producer<String, byte[]> producer() {
        if (producer == null) {
            producer = cluster.producer(Map.of("max.block.ms", 3_000, "delivery.timeout.ms", Integer.MAX_VALUE));
        }
        return producer;
    }

    /** After some errors, such as a refused login, a producer fails for ever. */
    private synchronized void discard(@Nullable Producer<String, byte[]> failed) {
        if (failed != null && failed.equals(producer)) {
            close();
        }
    }

    /** From now on a write waits only seconds for Kafka, so that the process can end. */
    void beginStopping() {
        stopping = true;
    }

    @Override
    public synchronized void close() {
        if (producer != null) {
            producer.close(Duration.ofSeconds(1));
            producer = null;
        }
    }
}
