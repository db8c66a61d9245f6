package dev.formferry.storage.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Topics;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.BatchConsumerAwareMessageListener;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.support.TopicPartitionOffset;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** The Kafka clients of one process or command. Tests override it to hand out Kafka's mocks. */
public class KafkaClients implements AutoCloseable {
    private static final Duration BACK_OFF = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final TimeSource time;
    private final Polling polling;
    /** Each client's metrics, and each container's monitor, would otherwise have a thread to themselves. */
    final ThreadPoolTaskScheduler chores = new ThreadPoolTaskScheduler();

    private final Tables tables = new Tables(this);
    private final Set<String> required = ConcurrentHashMap.newKeySet();

    /** Null in a command. In a service it tells the tables which topics exist, and a thread keeps them current. */
    volatile @Nullable KafkaWatch watch;

    private volatile @Nullable MeterRegistry meters;
    private @Nullable Admin admin;
    private volatile @Nullable Listing lastListing;

    private record Listing(Set<String> topics, long askedAt) {}

    public KafkaClients(Cluster cluster, TimeSource time) {
        this(cluster, time, Polling.SHARED_KAFKA);
    }

    KafkaClients(Cluster cluster, TimeSource time, Polling polling) {
        this.polling = polling;
        this.cluster = cluster;
        this.time = time;
        chores.setThreadNamePrefix("kafka-chores-");
        chores.setDaemon(true);
        chores.setRemoveOnCancelPolicy(true);
        chores.initialize();
    }

    /** Those of a running process. From now on the ones that stay open report their metrics. */
    public static KafkaClients of(KafkaWatch process, MeterRegistry meters) {
        process.clients.meters = meters;
        return process.clients;
    }

    public Cluster cluster() {
        return cluster;
    }

    public Topics topics() {
        return cluster.topics();
    }

    public Tables tables() {
        return tables;
    }

    public Polling polling() {
        return polling;
    }

    TimeSource time() {
        return time;
    }

    /** It is made when first asked for, since Kafka's host name may not resolve until after a role has started. */
    public synchronized Admin admin() {
        if (admin == null) {
            admin = cluster.admin();
        }
        return admin;
    }

    /** The names of all topics that exist. */
    public Set<String> topicNames() {
        return cluster.list(admin());
    }

    /** Makes one of the optional topics if it is missing. In a service it returns once the process's watch has seen the topic. */
    protected void require(String topic) {
        KafkaWatch process = watch;
        if (process != null) {
            process.require(topic);
        } else if (!required.contains(topic)) {
            new TopicSetup(cluster, admin()).ensureOptional(topic);
            required.add(topic);
        }
    }

    /** The offsets that a channel's workers have committed. */
    public Map<TopicPartition, OffsetAndMetadata> commitsOf(Channel channel) {
        Map<TopicPartition, OffsetAndMetadata> commits = new HashMap<>(cluster.await(
                admin().listConsumerGroupOffsets(topics().group(channel)).partitionsToOffsetAndMetadata()));
        commits.values().removeIf(Objects::isNull);
        return commits;
    }

    /** The workers in a channel's group. */
    public Collection<MemberDescription> membersOf(Channel channel) {
        return groupOf(channel).map(ConsumerGroupDescription::members).orElse(List.of());
    }

    /** Nothing, if no worker has ever joined it. */
    public Optional<ConsumerGroupDescription> groupOf(Channel channel) {
        String group = topics().group(channel);
        try {
            return Optional.ofNullable(
                    cluster.await(admin().describeConsumerGroups(List.of(group)).all())
                            .get(group));
        } catch (Problem problem) {
            if (NestedExceptionUtils.getMostSpecificCause(problem) instanceof GroupIdNotFoundException) {
                return Optional.empty();
            }
            throw problem;
        }
    }

    void noteListing(Set<String> topics, long askedAt) {
        lastListing = new Listing(Set.copyOf(topics), askedAt);
    }

    /** Whether Kafka was asked after this time, and lacked the topic. One listing thus answers for all optional topics. */
    boolean wasMissingAfter(String topic, long nanos) {
        Listing last = lastListing;
        return last != null && last.askedAt - nanos > 0 && !last.topics.contains(topic);
    }

    protected TopicEnds endsOf(String topic, Duration patience) {
        int timeout = (int) patience.toMillis();
        long asked = time.nanos();
        Map<String, TopicListing> all = cluster.await(
                admin().listTopics(new ListTopicsOptions().timeoutMs(timeout)).namesToListings());
        noteListing(all.keySet(), asked);
        TopicListing listing = all.get(topic);
        if (listing == null) {
            return TopicEnds.NONE;
        }
        int partitions = topics().partitioned().contains(topic) ? partitionsOf(topic, patience) : 1;
        return new TopicEnds(listing.topicId(), endsOf(partitionsUpTo(topic, partitions), patience));
    }

    public Map<TopicPartition, Long> endsOf(Collection<TopicPartition> partitions, Duration patience) {
        var latest = partitions.stream().collect(toMap(partition -> partition, partition -> OffsetSpec.latest()));
        var answer = admin().listOffsets(latest, new ListOffsetsOptions().timeoutMs((int) patience.toMillis()));
        return cluster.await(answer.all()).entrySet().stream()
                .collect(toMap(Map.Entry::getKey, end -> end.getValue().offset()));
    }

    int partitionsOf(String topic, Duration patience) {
        var answer = admin().describeTopics(
                        List.of(topic), new DescribeTopicsOptions().timeoutMs((int) patience.toMillis()));
        return requireNonNull(cluster.await(answer.allTopicNames()).get(topic))
                .partitions()
                .size();
    }

    static List<TopicPartition> partitionsUpTo(String topic, int count) {
        return IntStream.range(0, count)
                .mapToObj(number -> new TopicPartition(topic, number))
                .toList();
    }

    protected KafkaTemplate<String, byte[]> template(Map<String, Object> tuning) {
        KafkaTemplate<String, byte[]> template = cluster.template(tuning);
        metrics().ifPresent(metrics -> metrics.report(template));
        return template;
    }

    public Consumer<String, byte[]> consumer(Map<String, Object> tuning) {
        return cluster.consumer(tuning);
    }

    public Consumer<String, byte[]> meteredConsumer(Map<String, Object> tuning) {
        return cluster.call(metered(tuning)::createConsumer);
    }

    /**
     * Starts a container that follows partitions from these offsets. It joins no group and commits nothing, and goes on
     * trying while Kafka is away. The listener must not throw.
     */
    public MessageListenerContainer follow(
            String name, Map<TopicPartition, Long> from, BatchConsumerAwareMessageListener<String, byte[]> listener) {
        ContainerProperties properties = new ContainerProperties(from.entrySet().stream()
                .map(start -> new TopicPartitionOffset(start.getKey(), start.getValue(), null))
                .toArray(TopicPartitionOffset[]::new));
        properties.setMessageListener(listener);
        properties.setScheduler(chores);
        properties.setAckMode(ContainerProperties.AckMode.MANUAL);
        properties.setAuthExceptionRetryInterval(BACK_OFF);
        properties.setPollTimeout(1_500);
        properties.setIdleEventInterval(500L);
        properties.setIdleBeforeDataMultiplier(1);
        // A stop does not wait for the fetch that is under way, so a listener may be called once more after it.
        properties.setShutdownTimeout(50);
        // A batch is a whole fetch, with slices of several partitions, so its records are of about the same time.
        // A larger batch would outlive the young generation of a small heap.
        Map<String, Object> tuning = Map.ofEntries(
                Map.entry("max.poll.records", 20_000),
                Map.entry("max.partition.fetch.bytes", 65_536),
                Map.entry("fetch.max.bytes", 524_288),
                Map.entry("fetch.max.wait.ms", (int) polling.tablesWait().toMillis()));
        KafkaMessageListenerContainer<String, byte[]> container =
                new KafkaMessageListenerContainer<>(metered(tuning), properties);
        container.setBeanName(name);
        container.setCommonErrorHandler(new KeepTrying());
        return cluster.call(() -> {
            container.start();
            return container;
        });
    }

    private Optional<ClientMetrics> metrics() {
        return Optional.ofNullable(meters).map(registry -> new ClientMetrics(registry, chores.getScheduledExecutor()));
    }

    private ConsumerFactory<String, byte[]> metered(Map<String, Object> tuning) {
        ConsumerFactory<String, byte[]> factory = cluster.consumerFactory(tuning);
        metrics().ifPresent(metrics -> metrics.report(factory));
        return factory;
    }

    @Override
    public void close() {
        tables.close();
        chores.shutdown();
        synchronized (this) {
            if (admin != null) {
                admin.close(Duration.ZERO);
            }
        }
    }

    /** The default handler skips records after ten tries, and polls again without a pause. */
    private final class KeepTrying implements CommonErrorHandler {
        @Override
        public void handleOtherException(
                Exception failure, Consumer<?, ?> consumer, MessageListenerContainer container, boolean batch) {
            time.sleep(BACK_OFF);
        }
    }
}
