package dev.formferry.worker.engine;

import dev.formferry.model.Problem;
import dev.formferry.model.kafka.TimestampCeiling;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.stereotype.Component;

/** Writes for as long as it takes. A mail that was sent must be recorded, or it would be sent again. */
@Component
public final class RetryingProducer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(RetryingProducer.class);
    private static final int SECONDS_TO_WAIT_WHEN_STOPPING = 10;

    private final KafkaTemplate<String, byte[]> template;
    private final AtomicBoolean complained = new AtomicBoolean();
    private final AtomicInteger resets = new AtomicInteger();
    private volatile boolean stopping;

    RetryingProducer(KafkaTemplate<String, byte[]> template) {
        this.template = template;
    }

    /** @param stored is told the offset, in the order of the partition */
    public boolean write(ProducerRecord<String, byte[]> record, LongConsumer stored) {
        Future<?> pending = null;
        int resetsBefore = 0;
        for (int secondsLeft = SECONDS_TO_WAIT_WHEN_STOPPING; secondsLeft > 0; secondsLeft -= stopping ? 1 : 0) {
            try {
                if (pending == null) {
                    resetsBefore = resets.get();
                    pending = send(record, stored);
                }
                pending.get(1, TimeUnit.SECONDS);
                complained.set(false);
                return true;
            } catch (TimeoutException stillTrying) {
                // The client retries by itself, and Kafka drops what it then gets twice.
            } catch (ExecutionException
                    | KafkaException
                    | org.springframework.kafka.KafkaException
                    | IllegalStateException failure) {
                if (!TimestampCeiling.learnsFrom(failure) && !complained.getAndSet(true)) {
                    log.warn("Sending waits until Kafka takes the outcomes: {}", Problem.reason(failure));
                }
                pending = null;
                // After some errors, such as a refused login, a producer fails for ever. Its successor is left alone.
                if (resets.compareAndSet(resetsBefore, resetsBefore + 1)) {
                    close();
                }
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
                return false;
            }
        }
        return false;
    }

    /** For work that cannot go on without it. */
    public void require(ProducerRecord<String, byte[]> record) {
        if (!write(record, offset -> {})) {
            throw new Problem("The worker is stopping.");
        }
    }

    /** One step, or a later record could be acknowledged and told of before this one has its callback. */
    private synchronized Future<?> send(ProducerRecord<String, byte[]> record, LongConsumer stored) {
        return template.send(record)
                .thenAccept(sent -> stored.accept(sent.getRecordMetadata().offset()));
    }

    /** From now on a write waits only seconds for Kafka, so that the process can end. */
    @EventListener(ContextClosedEvent.class)
    void beginStopping() {
        stopping = true;
    }

    @Override
    public void close() {
        template.getProducerFactory().reset();
    }
}
