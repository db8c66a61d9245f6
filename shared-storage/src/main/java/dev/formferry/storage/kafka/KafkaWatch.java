package dev.formferry.storage.kafka;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Background;
import dev.formferry.model.time.Monitors;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.ListTopicsResult;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the topics in place, knows whether Kafka answers, and says so once per change. */
public class KafkaWatch implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(KafkaWatch.class);
    private static final int PATIENCE_MS = 3_000;

    /** Partitions are seldom added, and describing them costs more than the rest of a look. */
    private static final int SECONDS_PER_COUNT = 5;

    final KafkaClients clients;

    private final Cluster cluster;
    private final Supplier<Config> config;
    private final Background background = new Background("kafka-watch", this::look);
    private final KafkaHealth health = new KafkaHealth();

    private final AtomicBoolean called = new AtomicBoolean();

    /** The optional topics that have been made, and that somebody waits to see listed. */
    private final Set<String> required = ConcurrentHashMap.newKeySet();

    private volatile boolean up;
    private volatile Optional<Problem> objection = Optional.empty();
    private volatile Map<Channel, ChannelTopics> channels = Map.of();

    private volatile Map<String, Uuid> existing = Map.of();

    private @Nullable Config prepared;
    private TopicSetup.Declared declared = new TopicSetup.Declared(Set.of(), 0);
    private boolean complained;
    private long looks;
    private int secondsSinceLook;

    public KafkaWatch(Cluster cluster, Supplier<Config> config, Polling polling) {
        this.cluster = cluster;
        this.clients = new KafkaClients(cluster, TimeSource.SYSTEM, polling);
        clients.watch = this;
        this.config = config;
    }

    public void start() {
        background.start();
    }

    public Cluster cluster() {
        return cluster;
    }

    /** Kafka answered a moment ago, and the topics exist. */
    public boolean isUp() {
        return up;
    }

    /** Why this release must not work on the stored data. While there is such a reason, Kafka counts as down. */
    public Optional<Problem> objection() {
        return objection;
    }

    public SortedMap<Integer, String> retryTiers(Channel channel) {
        return topicsOf(channel).tiers();
    }

    public ChannelTopics topicsOf(Channel channel) {
        return channels.getOrDefault(channel, ChannelTopics.NONE);
    }

    /** As of the last look. */
    public boolean has(String topic) {
        return existing.containsKey(topic);
    }

    /** Makes one of {@link Topics#optional} if it is missing, and returns when this process has seen it. */
    public void require(String topic) {
        if (has(topic)) {
            return;
        }
        if (!up) {
            throw new Problem("Kafka at " + cluster.address() + " does not answer.");
        }
        new TopicSetup(cluster, admin()).ensureOptional(topic);
        required.add(topic);
        lookSoon();
        synchronized (required) {
            Monitors.await(required, () -> has(topic), Duration.ofSeconds(10));
        }
    }

    void lookSoon() {
        called.set(true);
        background.wake();
    }

    public KafkaHealth health() {
        return health;
    }

    /** The process's own client. It is closed here. */
    public Admin admin() {
        return clients.admin();
    }

    /** A look may be left out while all is well, nobody has called for one, and the configuration needs no new topic. */
    private boolean isLookDue() {
        return called.getAndSet(false)
                || ++secondsSinceLook >= clients.polling().secondsPerLook()
                || !config.get().equals(prepared)
                || health.needsWatching();
    }

    private Duration look() {
        if (!isLookDue()) {
            return Duration.ofSeconds(1);
        }
        secondsSinceLook = 0;
        try {
            objection = DataFeature.objection(clients.tables());
            if (objection.isPresent()) {
                up = false;
                return Duration.ofSeconds(1);
            }
            prepare();
            if (complained) {
                log.info("Kafka at {} answers again.", cluster.address());
            }
            complained = false;
            up = true;
            clients.tables().notice(existing);
            return Duration.ofSeconds(1);
        } catch (Problem problem) {
            up = false;
            prepared = null;
            if (!complained && !Thread.currentThread().isInterrupted()) {
                log.warn("{} Trying again until it works.", problem.getMessage());
            }
            complained = true;
            return Duration.ofMillis(250);
        }
    }

    private void prepare() {
        Config current = config.get();
        boolean declaring = !current.equals(prepared);
        if (declaring) {
            declared = new TopicSetup(cluster, admin()).ensure(current);
            prepared = current;
        }
        Set<String> justMade = new HashSet<>(required);
        required.removeAll(justMade);
        justMade.addAll(declaring ? declared.names() : Set.of());
        Map<String, Uuid> ids = awaitListed(justMade);
        if (!ids.keySet().containsAll(declared.names())
                || ((declaring || clients.polling().isTurnOf(SECONDS_PER_COUNT, ++looks))
                        && awaitPartitions() != declared.partitions())) {
            // An administrator has deleted a topic or added partitions.
            if (declaring) {
                throw new Problem("The topics at " + cluster.address() + " are changing.");
            }
            prepared = null;
            prepare();
            return;
        }
        existing = ids;
        synchronized (required) {
            required.notifyAll();
        }
        channels = Stream.of(Channel.values()).collect(toMap(channel -> channel, channel -> topicsOf(channel, ids)));
        health.look(cluster, admin(), ids.keySet(), declaring, clients.polling());
    }

    private ChannelTopics topicsOf(Channel channel, Map<String, Uuid> ids) {
        SortedMap<Integer, String> tiers = cluster.topics().retryTiers(channel, ids.keySet());
        Map<String, Uuid> own = new HashMap<>(ids);
        own.keySet().retainAll(tiers.values());
        return new ChannelTopics(tiers, own, declared.partitions());
    }

    /** Asks the leaders themselves: a topic is listed a moment before it takes records. */
    private int awaitPartitions() {
        String submissions = cluster.topics().submissions();
        int partitions = clients.partitionsOf(submissions, Duration.ofMillis(PATIENCE_MS));
        if (!up) {
            clients.endsOf(KafkaClients.partitionsUpTo(submissions, partitions), Duration.ofSeconds(10));
        }
        return partitions;
    }

    /** A broker may list a topic only a moment after it was made. */
    private Map<String, Uuid> awaitListed(Set<String> justMade) {
        for (int tries = 1; ; tries++) {
            ListTopicsResult listed = admin().listTopics(new ListTopicsOptions().timeoutMs(PATIENCE_MS));
            Map<String, Uuid> ids =
                    cluster.await(listed.listings()).stream().collect(toMap(TopicListing::name, TopicListing::topicId));
            if (tries == 100 || ids.keySet().containsAll(justMade)) {
                return ids;
            }
            clients.time().sleep(Duration.ofMillis(30));
        }
    }

    @Override
    public void close() {
        background.abort();
        clients.close();
    }
}
