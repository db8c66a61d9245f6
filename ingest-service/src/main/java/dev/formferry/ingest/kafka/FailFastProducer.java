package dev.formferry.ingest.kafka;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.TimestampCeiling;
import dev.formferry.model.kafka.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.SendResult;
import org.springframework.stereotype.Component;

/** Writes to Kafka while a visitor waits: it succeeds or refuses within five seconds. */
@Component
public final class FailFastProducer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(FailFastProducer.class);
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    private final KafkaWatch kafka;
    private final KafkaTemplate<String, byte[]> template;
    private final AtomicBoolean complained = new AtomicBoolean();

    FailFastProducer(KafkaWatch kafka, KafkaTemplate<String, byte[]> template) {
        this.kafka = kafka;
        this.template = template;
    }

    public boolean isReady() {
        Topics topics = kafka.cluster().topics();
        return partitionsOf(topics.submissions()) > 0 && partitionsOf(topics.claims()) > 0;
    }

    /** Refuses at once while Kafka is known to be away, so that posts do not pile up waiting for it. */
    public int requirePartitions(String topic) {
        int partitions = partitionsOf(topic);
        if (partitions == 0) {
            throw Refusal.unavailable();
        }
        return partitions;
    }

    /** From the producer's memory, once it has connected. */
    private int partitionsOf(String topic) {
        try {
            return kafka.isUp() ? template.partitionsFor(topic).size() : 0;
        } catch (KafkaException | IllegalStateException notYet) {
            return 0;
        }
    }

    /** A refusal does not mean that the record is not in Kafka: its acknowledgement may be what was lost. */
    public RecordMetadata write(ProducerRecord<String, byte[]> record) {
        return write(List.of(record), 2).get(0);
    }

    public void writeAll(List<ProducerRecord<String, byte[]>> records) {
        write(records, 2);
    }

    private List<RecordMetadata> write(List<ProducerRecord<String, byte[]>> records, int triesLeft) {
        try {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            List<RecordMetadata> written = new ArrayList<>(records.size());
            for (Future<SendResult<String, byte[]>> sent :
                    records.stream().map(template::send).toList()) {
                written.add(sent.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)
                        .getRecordMetadata());
            }
            complained.set(false);
            return written;
        } catch (TimeoutException late) {
            throw Refusal.unavailable();
        } catch (ExecutionException
                | KafkaException
                | org.springframework.kafka.KafkaException
                | IllegalStateException failure) {
            if (triesLeft > 0 && TimestampCeiling.learnsFrom(failure)) {
                return write(records, triesLeft - 1);
            }
            recoverFrom(NestedExceptionUtils.getMostSpecificCause(failure));
            throw Refusal.unavailable();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable();
        }
    }

    /** For a record whose loss is harmless. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void writeUnheeded(ProducerRecord<String, byte[]> record) {
        try {
            if (kafka.isUp()) {
                template.send(record);
            }
        } catch (KafkaException | org.springframework.kafka.KafkaException | IllegalStateException lost) {
            log.debug("A record was not written.", lost);
        }
    }

    /** After errors that waiting does not mend, such as a refused login, a producer fails for ever. */
    private void recoverFrom(Throwable cause) {
        if (cause instanceof ApiException && !(cause instanceof RetriableException)) {
            if (!complained.getAndSet(true)) {
                log.error("Posts are refused because Kafka does not take them: {}", Problem.reason(cause));
            }
            close();
        }
    }

    @Override
    public void close() {
        template.getProducerFactory().reset();
    }
}
