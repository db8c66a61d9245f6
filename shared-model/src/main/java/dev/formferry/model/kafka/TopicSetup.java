package dev.formferry.model.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeClusterResult;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Creates the topics that are missing. Every role does, so they may start in any order. */
public final class TopicSetup {
    private static final Duration SHORTEST_RETRY_RETENTION = Duration.ofDays(30);
    private static final Map<String, String> COMPACTED = Map.of(
            "cleanup.policy", "compact",
            // Compaction never touches the open segment; this closes it, so that erased bytes do go.
            "max.compaction.lag.ms", millis(Duration.ofDays(1)),
            // A console that was switched off must still meet the tombstones.
            "delete.retention.ms", millis(Duration.ofDays(30)));

    private final Cluster cluster;
    private final Admin admin;
    private final Topics topics;

    public TopicSetup(Cluster cluster, Admin admin) {
        this.cluster = cluster;
        this.admin = admin;
        this.topics = cluster.topics();
    }

    /** Returns the names of all of the cluster's topics. */
    public Set<String> ensure(Config config) {
        Set<String> names = new HashSet<>(cluster.await(admin.listTopics().names()));
        int partitions = names.contains(topics.submissions())
                ? partitionsOf(List.of(topics.submissions())).getOrDefault(topics.submissions(), 1)
                : cluster.settings().partitions();
        Map<String, Map<String, String>> partitioned = partitioned(config, names);
        List<NewTopic> missing = new ArrayList<>();
        short replicas = replicas();
        partitioned.forEach((name, settings) -> missing.add(topic(name, partitions, replicas, settings)));
        missing.add(topic(topics.cancelled(), 1, replicas, COMPACTED));
        missing.add(topic(topics.workers(), 1, replicas, COMPACTED));
        missing.add(topic(topics.claims(), 1, replicas, COMPACTED));
        missing.removeIf(topic -> names.contains(topic.name()));
        if (!missing.isEmpty()) {
            admin.createTopics(missing).values().values().forEach(this::awaitUnlessDone);
        }
        grow(partitioned.keySet().stream().filter(names::contains).toList(), partitions);
        missing.forEach(topic -> names.add(topic.name()));
        return names;
    }

    private Map<String, Map<String, String>> partitioned(Config config, Set<String> existing) {
        Map<String, Map<String, String>> wanted = new LinkedHashMap<>();
        List.of(topics.submissions(), topics.outcomes(), topics.dead()).forEach(name -> wanted.put(name, COMPACTED));
        Duration retention = Collections.max(List.of(
                SHORTEST_RETRY_RETENTION,
                config.retry().giveUpAfter().multipliedBy(6),
                Collections.max(config.retry().delays()).multipliedBy(6)));
        Map<String, String> expiring = Map.of(
                "cleanup.policy",
                "delete",
                "retention.ms",
                millis(retention),
                "retention.bytes",
                "-1",
                "segment.ms",
                millis(Duration.ofDays(1)));
        for (Channel channel : Channel.values()) {
            topics.retryTiers(channel, existing).values().forEach(name -> wanted.put(name, expiring));
            for (int tier = Topics.REPLAY_TIER;
                    config.uses(channel) && tier <= config.retry().delays().size();
                    tier++) {
                wanted.put(topics.retry(channel, tier), expiring);
            }
        }
        return wanted;
    }

    /** An operator who adds partitions to {@code submissions} has added them everywhere. */
    private void grow(List<String> names, int partitions) {
        partitionsOf(names).forEach((name, count) -> {
            if (count < partitions) {
                awaitUnlessDone(admin.createPartitions(Map.of(name, NewPartitions.increaseTo(partitions)))
                        .all());
            }
        });
    }

    private Map<String, Integer> partitionsOf(List<String> names) {
        return cluster.await(admin.describeTopics(names).allTopicNames()).values().stream()
                .collect(toMap(
                        TopicDescription::name, topic -> topic.partitions().size()));
    }

    private short replicas() {
        Integer chosen = cluster.settings().replication();
        if (chosen != null) {
            return chosen.shortValue();
        }
        // Fenced brokers count where Kafka can list them: one that is restarting must not leave a topic with fewer
        // copies.
        try {
            return replicasFor(admin.describeCluster(new DescribeClusterOptions().includeFencedBrokers(true)));
        } catch (Problem olderKafka) {
            return replicasFor(admin.describeCluster());
        }
    }

    private short replicasFor(DescribeClusterResult brokers) {
        return (short) Math.min(3, cluster.await(brokers.nodes()).size());
    }

    private static NewTopic topic(String name, int partitions, short replicas, Map<String, String> cleanup) {
        Map<String, String> settings = new HashMap<>(cleanup);
        settings.put("max.message.bytes", String.valueOf(Cluster.LARGEST_RECORD));
        settings.put("min.insync.replicas", replicas >= 3 ? "2" : "1");
        if (replicas < 3) {
            // With no second copy to count on, "acknowledged" has to mean "on disk".
            settings.put("flush.messages", "1");
        }
        return new NewTopic(name, partitions, replicas).configs(settings);
    }

    /** Another role may have been faster. */
    private void awaitUnlessDone(KafkaFuture<Void> change) {
        try {
            cluster.await(change);
        } catch (Problem problem) {
            Throwable cause = requireNonNull(problem.getCause()).getCause();
            if (!(cause instanceof TopicExistsException || cause instanceof InvalidPartitionsException)) {
                throw problem;
            }
        }
    }

    private static String millis(Duration duration) {
        return String.valueOf(duration.toMillis());
    }
}
