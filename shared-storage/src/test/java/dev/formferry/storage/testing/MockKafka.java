package dev.formferry.storage.testing;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.ChannelTopics;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.kafka.TopicEnds;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.troubles.ReportKeys;
import dev.formferry.storage.troubles.StandingTroubles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetCommitCallback;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.NotEnoughReplicasException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.mock.MockProducerFactory;

/** A cluster's logs and one group's offsets in memory, behind Kafka's own {@link MockConsumer} and {@link MockProducer}. */
public final class MockKafka {
    public static final int PARTITIONS = 2;
    public static final Topics TOPICS = new Topics("");
    public static final SortedMap<Integer, String> TIERS =
            new TreeMap<>(Map.of(0, "retry-0", 1, "retry-1", 2, "retry-2"));

    private static final KafkaSettings SETTINGS =
            new KafkaSettings(TOPICS.prefix(), PARTITIONS, null, Map.of(), Map.of());

    public final Map<TopicPartition, OffsetAndMetadata> committed = new ConcurrentHashMap<>();
    public Runnable afterEachCommit = () -> {};

    /** The keys whose records readers no longer get. */
    public final Set<String> compacted = new HashSet<>();

    /** Runs before any consumer polls, so that a test can act while a process waits for a table. */
    public volatile Runnable beforeEachPoll = () -> {};

    /** How many records all consumers together have been given. */
    public final AtomicLong recordsRead = new AtomicLong();

    /** As a cluster does that has too few replicas. It still answers. */
    public volatile boolean refusesWrites;

    /** A poll that comes to this record fails. */
    public volatile @Nullable ConsumerRecord<String, byte[]> unreadable;

    private final SettableTime time;
    private final List<Tables> followers = new ArrayList<>();
    private final Map<String, Uuid> ids = new HashMap<>();
    private final Map<TopicPartition, List<ConsumerRecord<String, byte[]>>> logs = new HashMap<>();

    public MockKafka(SettableTime time) {
        this.time = time;
        Stream.concat(TOPICS.compacted().stream(), TIERS.values().stream()).forEach(this::create);
        create(TOPICS.corrections());
    }

    /** For another process. */
    public KafkaClients newClients() {
        return new Clients();
    }

    /** One that needs no thread: it finds this Kafka up. */
    public KafkaWatch newWatch(Supplier<Config> config) {
        return new KafkaWatch(newClients().cluster(), config, Polling.SHARED_KAFKA) {
            @Override
            public boolean isUp() {
                return true;
            }

            @Override
            public boolean has(String topic) {
                return ids().containsKey(topic);
            }
        };
    }

    /** For another process. */
    public StandingTroubles newTroubles() {
        KafkaClients clients = newClients();
        followers.add(clients.tables());
        return new StandingTroubles(clients.tables(), new RecordWriter(clients, Patience.OPERATOR), time);
    }

    /** Does for the processes of {@link #newTroubles} what a service's own thread does. */
    public void updateTables() {
        followers.forEach(tables -> {
            tables.of(TROUBLE_REPORT).current();
            tables.poll();
        });
    }

    /** What the log holds of this type now. */
    public <V> List<V> all(RecordType<V> type) {
        return Tables.snapshot(newClients(), type.view((record, value) -> value))
                .values()
                .toList();
    }

    /** The texts of the troubles of this kind that stand now. */
    public List<String> troubles(Trouble.Kind kind) {
        return Tables.snapshot(
                        newClients(),
                        TROUBLE_REPORT.view((record, report) ->
                                ReportKeys.kindOf(record.key()).orElseThrow() == kind ? report.trouble() : null))
                .values()
                .toList();
    }

    /** A topic of this name that exists is deleted first. */
    public synchronized void create(String topic) {
        ids.put(topic, Uuid.randomUuid());
        int partitions = TOPICS.partitioned().contains(topic) || TIERS.containsValue(topic) ? PARTITIONS : 1;
        IntStream.range(0, partitions)
                .forEach(number -> logs.put(new TopicPartition(topic, number), new CopyOnWriteArrayList<>()));
    }

    /** As a power cut leaves a log on a disk that had not written all of it. */
    public void cutTail(String topic, int partition, int records) {
        List<ConsumerRecord<String, byte[]>> log = log(topic, partition);
        log.subList(log.size() - records, log.size()).clear();
    }

    /** As an administrator's tool does, while no worker is running. */
    public void skipToEnd(String topic, int partition) {
        committed.put(
                new TopicPartition(topic, partition),
                new OffsetAndMetadata(log(topic, partition).size()));
    }

    public synchronized Map<String, Uuid> ids() {
        return Map.copyOf(ids);
    }

    public ChannelTopics channelTopics() {
        Map<String, Uuid> own = new HashMap<>(ids());
        own.keySet().retainAll(TIERS.values());
        return new ChannelTopics(TIERS, own, PARTITIONS);
    }

    public synchronized List<ConsumerRecord<String, byte[]>> log(String topic, int partition) {
        return logs.get(new TopicPartition(topic, partition));
    }

    /** Every record that was ever written to a compacted topic, oldest first within each partition. */
    public Stream<ConsumerRecord<String, byte[]>> records(Topic topic) {
        return IntStream.range(0, PARTITIONS)
                .mapToObj(number -> log(TOPICS.nameOf(topic), number))
                .filter(Objects::nonNull)
                .flatMap(List::stream);
    }

    public long committed(String topic, int partition) {
        OffsetAndMetadata commit = committed.get(new TopicPartition(topic, partition));
        return commit == null ? 0 : commit.offset();
    }

    /** Every outcome that was ever written, oldest first within each partition. */
    public Stream<Outcome> outcomes() {
        return IntStream.range(0, PARTITIONS)
                .boxed()
                .flatMap(number -> log(TOPICS.outcomes(), number).stream())
                .map(record -> OUTCOME.read(record.value()).orElseThrow());
    }

    public void store(Write write) {
        append(write.in(TOPICS));
    }

    private synchronized long append(ProducerRecord<String, byte[]> record) {
        int partition = partitionOf(record);
        List<ConsumerRecord<String, byte[]>> log = log(record.topic(), partition);
        log.add(new ConsumerRecord<>(
                record.topic(),
                partition,
                log.size(),
                time.millis(),
                TimestampType.CREATE_TIME,
                -1,
                -1,
                record.key(),
                record.value(),
                new RecordHeaders(record.headers().toArray()),
                Optional.empty()));
        return log.size() - 1L;
    }

    private static int partitionOf(ProducerRecord<String, byte[]> record) {
        return requireNonNullElse(record.partition(), Math.floorMod(record.key().hashCode(), PARTITIONS));
    }

    private synchronized Map<TopicPartition, Long> ends() {
        return logs.entrySet().stream()
                .collect(toMap(Map.Entry::getKey, log -> (long) log.getValue().size()));
    }

    /** One process's clients. */
    public final class Clients extends KafkaClients {
        public final Producer producer = new Producer();
        /** The consumer that is in the group, or was last. */
        public volatile Reader member;

        public Clients() {
            super(new Cluster("mock:9092", SETTINGS), time);
        }

        @Override
        public Consumer<String, byte[]> consumer(Map<String, Object> tuning) {
            return new Reader((Integer) tuning.getOrDefault("max.partition.fetch.bytes", Integer.MAX_VALUE));
        }

        @Override
        public Consumer<String, byte[]> meteredConsumer(Map<String, Object> tuning) {
            member = new Reader(Integer.MAX_VALUE);
            return member;
        }

        @Override
        protected KafkaTemplate<String, byte[]> template(Map<String, Object> tuning) {
            return new KafkaTemplate<>(new MockProducerFactory<>(() -> producer));
        }

        @Override
        protected void require(String topic) {
            if (!ids().containsKey(topic)) {
                create(topic);
            }
        }

        @Override
        public Set<String> topicNames() {
            return ids().keySet();
        }

        @Override
        public Map<TopicPartition, OffsetAndMetadata> commitsOf(Channel channel) {
            return Map.copyOf(committed);
        }

        @Override
        protected TopicEnds endsOf(String topic, Duration patience) {
            Map<TopicPartition, Long> own = ends();
            own.keySet().removeIf(partition -> !partition.topic().equals(topic));
            return new TopicEnds(ids().get(topic), own);
        }
    }

    public final class Producer extends MockProducer<String, byte[]> {
        public Runnable beforeEachWrite = () -> {};

        Producer() {
            super(true, null, new StringSerializer(), new ByteArraySerializer());
        }

        /** The offset is the log's, which other producers write to as well. */
        @Override
        public synchronized Future<RecordMetadata> send(ProducerRecord<String, byte[]> record, Callback callback) {
            beforeEachWrite.run();
            if (refusesWrites) {
                throw new NotEnoughReplicasException("too few replicas");
            }
            return super.send(
                    record,
                    (metadata, failure) -> callback.onCompletion(
                            new RecordMetadata(
                                    new TopicPartition(record.topic(), partitionOf(record)),
                                    append(record),
                                    0,
                                    time.millis(),
                                    0,
                                    0),
                            null));
        }

        @Override
        public List<PartitionInfo> partitionsFor(String topic) {
            return ends().keySet().stream()
                    .filter(one -> one.topic().equals(topic))
                    .map(one -> new PartitionInfo(topic, one.partition(), null, null, null))
                    .toList();
        }

        @Override
        public void close(Duration timeout) {}
    }

    public final class Reader extends MockConsumer<String, byte[]> {
        /** The group has given this member up. The member hears of that at its next poll. */
        public volatile boolean expelled;
        /** The partitions of {@code submissions} that the next poll is to leave it with. */
        public volatile @Nullable Set<Integer> nextAssignment;

        private final Set<TopicPartition> paused = new HashSet<>();

        private final int fetchBytes;

        Reader(int fetchBytes) {
            super("earliest");
            this.fetchBytes = fetchBytes;
            updateBeginningOffsets(ends().keySet().stream().collect(toMap(partition -> partition, partition -> 0L)));
        }

        @Override
        public synchronized ConsumerRecords<String, byte[]> poll(Duration timeout) {
            beforeEachPoll.run();
            if (expelled) {
                losePartitions(assignment());
                expelled = false;
            }
            paused.retainAll(assignment());
            Set<Integer> next = nextAssignment;
            if (next != null) {
                rebalance(next.stream()
                        .map(number -> new TopicPartition(TOPICS.submissions(), number))
                        .toList());
                paused.retainAll(assignment());
                nextAssignment = null;
            }
            updateEndOffsets(ends());
            assignment().stream()
                    .filter(partition -> !paused.contains(partition))
                    .forEach(this::fetch);
            ConsumerRecords<String, byte[]> records = super.poll(timeout);
            recordsRead.addAndGet(records.count());
            records.forEach(record -> {
                if (record.equals(unreadable)) {
                    throw new KafkaException("corrupt");
                }
            });
            return records;
        }

        private void fetch(TopicPartition partition) {
            List<ConsumerRecord<String, byte[]>> log = log(partition.topic(), partition.partition());
            long bytes = 0;
            for (int offset = (int) position(partition); offset < log.size() && bytes < fetchBytes; offset++) {
                ConsumerRecord<String, byte[]> record = log.get(offset);
                if (compacted.contains(record.key())) {
                    continue;
                }
                addRecord(record);
                bytes += record.value() == null ? 0 : record.value().length;
            }
        }

        @Override
        public synchronized List<PartitionInfo> partitionsFor(String topic) {
            return ends().keySet().stream()
                    .filter(partition -> partition.topic().equals(topic))
                    .map(partition -> new PartitionInfo(topic, partition.partition(), null, null, null))
                    .toList();
        }

        @Override
        public synchronized void assign(Collection<TopicPartition> partitions) {
            super.assign(partitions);
            paused.retainAll(partitions);
        }

        @Override
        public synchronized void pause(Collection<TopicPartition> partitions) {
            super.pause(partitions);
            paused.addAll(partitions);
        }

        @Override
        public synchronized void resume(Collection<TopicPartition> partitions) {
            super.resume(partitions);
            paused.removeAll(partitions);
        }

        @Override
        public synchronized Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions) {
            updateEndOffsets(ends());
            return super.endOffsets(partitions);
        }

        @Override
        public synchronized Map<TopicPartition, OffsetAndMetadata> committed(Set<TopicPartition> partitions) {
            Map<TopicPartition, OffsetAndMetadata> own = new HashMap<>(committed);
            own.keySet().retainAll(partitions);
            return own;
        }

        @Override
        public synchronized void commitAsync(
                Map<TopicPartition, OffsetAndMetadata> offsets, OffsetCommitCallback callback) {
            if (!expelled) {
                committed.putAll(offsets);
                afterEachCommit.run();
            }
            callback.onComplete(offsets, expelled ? new CommitFailedException() : null);
        }

        @Override
        public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets, Duration timeout) {
            commitAsync(offsets, (same, failure) -> {
                if (failure != null) {
                    throw new CommitFailedException();
                }
            });
        }
    }
}
