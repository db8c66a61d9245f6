package dev.formferry.storage.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.core.KafkaTemplate;

/** The one way to write to Kafka. When a write returns, its records are durable. Writers differ only in their patience. */
public final class RecordWriter implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(RecordWriter.class);
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Duration PATIENCE_WHEN_STOPPING = Duration.ofSeconds(10);
    private static final int TRIES_WITH_A_NEW_TIMESTAMP = 2;

    private final KafkaClients clients;
    private final Patience patience;
    private final List<String> optionalTopics;
    private final KafkaTemplate<String, byte[]> template;
    private final AtomicBoolean complained = new AtomicBoolean();
    private final AtomicInteger resets = new AtomicInteger();
    private volatile @Nullable Stopwatch stopping;

    /** The writer connects on its first write. */
    public RecordWriter(KafkaClients clients, Patience patience) {
        this.clients = clients;
        this.patience = patience;
        this.optionalTopics = clients.topics().optional();
        this.template = clients.template(patience.tuning);
    }

    /** Returns the record's offset. */
    public long write(Write write) {
        return write(List.of(write)).get(0);
    }

    /**
     * Returns the records' offsets. An optional topic that one of the records needs is made first.
     *
     * @throws Problem if Kafka has not acknowledged every record. Kafka may have stored the records nevertheless
     */
    public List<Long> write(List<Write> writes) {
        writes.stream()
                .map(write -> write.in(clients.topics()).topic())
                .filter(optionalTopics::contains)
                .forEach(clients::require);
        return persist(() -> writes.stream().map(this::send).toList());
    }

    /** @param stored is told the record's offset, in the order of the partition even if many threads write */
    public void write(Write write, LongConsumer stored) {
        persist(() -> {
            // Sending and attaching the callback must be atomic, or a later record's callback could run first.
            synchronized (this) {
                return List.of(send(write).thenApply(offset -> {
                    stored.accept(offset);
                    return offset;
                }));
            }
        });
    }

    /** Makes an optional topic now. Its first write would make it too, but a change of several writes must not fail halfway. */
    public void requireTopic(RecordType<?> type) {
        clients.require(type.topicIn(clients.topics()));
    }

    /** For a record whose loss is harmless. It does not wait for Kafka's answer. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void writeUnheeded(Write write) {
        try {
            send(write);
        } catch (KafkaException | org.springframework.kafka.KafkaException | IllegalStateException lost) {
            log.debug("A record was not written.", lost);
        }
    }

    /** The partition count from the producer's cached metadata, or zero if the count is not known. */
    public int partitionsOf(String topic) {
        try {
            return template.partitionsFor(topic).size();
        } catch (KafkaException | IllegalStateException notYet) {
            return 0;
        }
    }

    /** From now on a write waits only seconds for Kafka, so that the process can end. */
    public void beginStopping() {
        stopping = clients.time().stopwatch();
    }

    private CompletableFuture<Long> send(Write write) {
        return template.send(write.in(clients.topics()))
                .thenApply(sent -> sent.getRecordMetadata().offset());
    }

    private List<Long> persist(Supplier<List<CompletableFuture<Long>>> sending) {
        Stopwatch waited = clients.time().stopwatch();
        for (int tries = 0; ; tries++) {
            int resetsBefore = resets.get();
            try {
                List<Long> offsets = new ArrayList<>();
                for (Future<Long> sent : sending.get()) {
                    offsets.add(await(sent, waited));
                }
                complained.set(false);
                return offsets;
            } catch (ExecutionException
                    | KafkaException
                    | org.springframework.kafka.KafkaException
                    | IllegalStateException failure) {
                if (tries < TRIES_WITH_A_NEW_TIMESTAMP && TimestampCeiling.learnsFrom(failure)) {
                    continue;
                }
                recoverFrom(NestedExceptionUtils.getMostSpecificCause(failure), resetsBefore);
                if (!patience.triesAgain
                        || isOutOfTime(waited)
                        || Thread.currentThread().isInterrupted()) {
                    throw clients.cluster().problem(failure);
                }
                clients.time().sleep(PAUSE);
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
                throw clients.cluster().problem(stopped);
            }
        }
    }

    /** During this wait the client retries by itself, and Kafka drops the duplicates that the retries cause. */
    private long await(Future<Long> sent, Stopwatch waited) throws ExecutionException, InterruptedException {
        while (true) {
            try {
                Duration left = patience.limit.minus(waited.elapsed());
                return sent.get(Math.min(left.toMillis(), PAUSE.toMillis()), TimeUnit.MILLISECONDS);
            } catch (TimeoutException stillTrying) {
                if (isOutOfTime(waited)) {
                    throw clients.cluster().silence();
                }
            }
        }
    }

    private boolean isOutOfTime(Stopwatch waited) {
        Stopwatch stop = stopping;
        return waited.hasRun(patience.limit)
                || (stop != null && stop.hasRun(PATIENCE_WHEN_STOPPING) && waited.hasRun(PATIENCE_WHEN_STOPPING));
    }

    private void recoverFrom(Throwable cause, int resetsBefore) {
        // After errors that waiting does not mend, such as a refused login, a producer fails for ever.
        boolean lasting = !(cause instanceof RetriableException);
        // A write is interrupted when its process stops, which says nothing about Kafka.
        boolean stopped = cause instanceof InterruptedException;
        if (patience.consequence != null
                && !stopped
                && (lasting || patience.triesAgain)
                && !complained.getAndSet(true)) {
            log.atLevel(patience.triesAgain ? Level.WARN : Level.ERROR)
                    .log("{}: {}", patience.consequence, Problem.reason(cause));
        }
        // If another thread has replaced the producer already, its successor is left alone.
        if (lasting && resets.compareAndSet(resetsBefore, resetsBefore + 1)) {
            close();
        }
    }

    @Override
    public void close() {
        template.getProducerFactory().reset();
    }
}
