package dev.formferry.storage.kafka;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Background;
import dev.formferry.model.time.Monitors;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordView;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The {@link Table}s of one process. They share a consumer, whose fetch waits at the broker and returns when a record
 * arrives. In a service one thread polls that consumer, from when the first table's topic exists. Elsewhere, as in a command,
 * whoever waits for a table does the polling.
 */
public final class Tables implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Tables.class);
    private static final Duration POLL = Duration.ofSeconds(2);

    final KafkaClients clients;

    private final Map<Object, Table<?>> open = new ConcurrentHashMap<>();
    private final Background reader = new Background("tables", this::pollInBackground);
    private volatile @Nullable Consumer<String, byte[]> consumer;
    private boolean reassigned;
    private boolean started;
    private boolean complained;
    private volatile boolean closed;

    /** Tables apart from the process's own, which take memory only until they are closed. */
    public Tables(KafkaClients clients) {
        this.clients = clients;
    }

    /** A table as it is now. It is not followed, so it takes memory only while the caller keeps it. */
    public static <V> Table<V> snapshot(KafkaClients clients, RecordView<V> view) {
        try (Tables own = new Tables(clients)) {
            return own.of(view).current();
        }
    }

    /** The process's one table of this kind. It is followed from the first call on. */
    public <V> Table<V> of(RecordType<V> type) {
        return table(type, () -> new Table<>(type.view((record, value) -> value), this, null));
    }

    /** @param view a constant, by which the table is found again */
    public <V> Table<V> of(RecordView<V> view) {
        return table(view, () -> new Table<>(view, this, null));
    }

    /**
     * A table for millions of keys, which has no rows and answers only {@link Table#contains}.
     *
     * @param view a constant, of a topic that has one partition
     */
    public <V> Table<V> keysOf(RecordView<V> view) {
        return table(view, () -> new Table<>(view, this, new KeyDigests()));
    }

    @SuppressWarnings("unchecked") // The key and the view have the same type of value.
    private <V> Table<V> table(Object key, Supplier<Table<V>> making) {
        Table<?> known = open.get(key);
        if (known == null) {
            known = open.computeIfAbsent(key, first -> making.get());
            Optional.ofNullable(watch()).ifPresent(KafkaWatch::lookSoon);
        }
        return (Table<V>) known;
    }

    /** Tells the tables which topics exist, with their ids. */
    public void notice(Map<String, Uuid> topics) {
        for (Table<?> table : open.values()) {
            Uuid listed = topics.get(table.topic);
            try {
                if (listed == null) {
                    adopt(table.topic, TopicEnds.NONE);
                } else if (!table.follows(listed)) {
                    askForEnds(table.topic, POLL);
                }
            } catch (Problem unavailable) {
                // The next look tries again.
            }
        }
    }

    /** Every table of the topic learns from the answer, so that they start together. */
    TopicEnds askForEnds(String topic, Duration patience) {
        TopicEnds ends = clients.endsOf(topic, patience);
        adopt(topic, ends);
        return ends;
    }

    private synchronized void adopt(String topic, TopicEnds ends) {
        open.values().stream().filter(table -> table.topic.equals(topic)).forEach(table -> table.adopt(ends));
    }

    /** Only the process's own tables are followed under its watch. */
    private @Nullable KafkaWatch watch() {
        return equals(clients.tables()) ? clients.watch : null;
    }

    boolean kafkaIsUp() {
        KafkaWatch kafka = watch();
        return kafka == null || kafka.isUp();
    }

    /** The consumer is replaced, since its fetch that waits at the broker would keep a new partition waiting too. */
    synchronized void reassign() {
        reassigned = true;
        Optional.ofNullable(consumer).ifPresent(Consumer::wakeup);
        if (watch() != null && !started && !closed) {
            started = true;
            reader.start();
        }
    }

    boolean await(BooleanSupplier condition, Duration patience) {
        Stopwatch waited = clients.time().stopwatch();
        while (watch() == null && !holds(condition, Duration.ZERO) && !waited.hasRun(patience)) {
            poll();
        }
        return holds(condition, watch() == null ? Duration.ZERO : patience);
    }

    private synchronized boolean holds(BooleanSupplier condition, Duration within) {
        return Monitors.await(this, condition, within);
    }

    private Duration pollInBackground() {
        try {
            poll();
            complained = false;
            return Duration.ZERO;
        } catch (Problem problem) {
            if (!complained && kafkaIsUp()) {
                log.warn("{} Trying again until it works.", problem.getMessage());
            }
            complained = true;
            return Duration.ofSeconds(1);
        }
    }

    /** One round of reading. Only one thread may call it. */
    public void poll() {
        try {
            Consumer<String, byte[]> kept = keptConsumer();
            if (closed) {
                return;
            }
            Consumer<String, byte[]> current = kept != null ? kept : connect();
            try {
                deliver(current.poll(POLL), positionsOf(current));
            } catch (OffsetOutOfRangeException gone) {
                // The log has become shorter, or begins later than where a table stood.
                restartAt(current.beginningOffsets(gone.partitions()), current.endOffsets(gone.partitions()));
            }
        } catch (WakeupException partitionsChanged) {
            disconnect();
        } catch (KafkaException failure) {
            disconnect();
            throw clients.cluster().problem(failure);
        }
    }

    private synchronized @Nullable Consumer<String, byte[]> keptConsumer() {
        if (reassigned) {
            reassigned = false;
            disconnect();
        }
        return consumer;
    }

    /** A partition is read from where its hindmost table stands, and the other tables skip what they have. */
    private Consumer<String, byte[]> connect() {
        Map<TopicPartition, Long> from = new HashMap<>();
        open.values()
                .forEach(table ->
                        table.positions().forEach((partition, position) -> from.merge(partition, position, Math::min)));
        int wait = (int) clients.polling().tablesWait().toMillis();
        Map<String, Object> tuning =
                Map.of("fetch.max.wait.ms", wait, "max.poll.records", Integer.MAX_VALUE, "auto.offset.reset", "none");
        Consumer<String, byte[]> fresh = watch() == null ? clients.consumer(tuning) : clients.meteredConsumer(tuning);
        consumer = fresh;
        fresh.assign(from.keySet());
        from.forEach(fresh::seek);
        return fresh;
    }

    /** They lie past the last record where compaction has left a gap before the end. */
    private static Map<TopicPartition, Long> positionsOf(Consumer<String, byte[]> consumer) {
        Map<TopicPartition, Long> positions = new HashMap<>();
        for (TopicPartition partition : consumer.assignment()) {
            try {
                positions.put(partition, consumer.position(partition, Duration.ZERO));
            } catch (TimeoutException withoutLeader) {
                // The other partitions do not wait for it.
            }
        }
        return positions;
    }

    private synchronized void deliver(ConsumerRecords<String, byte[]> records, Map<TopicPartition, Long> reached) {
        // A table that has joined meanwhile would skip what lies before these records. They are read again.
        if (!reassigned) {
            open.values().forEach(table -> table.take(records, reached));
            notifyAll();
        }
    }

    private synchronized void restartAt(Map<TopicPartition, Long> starts, Map<TopicPartition, Long> ends) {
        open.values().forEach(table -> table.restartAt(starts, ends));
        reassigned = true;
    }

    private void disconnect() {
        Consumer<String, byte[]> old = consumer;
        consumer = null;
        if (old != null) {
            old.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    @Override
    public void close() {
        closed = true;
        reassign();
        reader.close();
        disconnect();
    }
}
