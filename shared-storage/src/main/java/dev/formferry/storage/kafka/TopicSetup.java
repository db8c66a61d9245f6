package dev.formferry.storage.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.TopicSetting;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import io.micrometer.core.instrument.config.InvalidConfigurationException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeClusterResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.config.TopicBuilder;

/** Declares the topics. Every role does this, so the roles may start in any order. */
public record TopicSetup(Cluster cluster, Admin admin) {
    private static final Logger log = LoggerFactory.getLogger(TopicSetup.class);

    /** Compaction never touches the open segment. This lag makes Kafka close the segment, so erased bytes are removed. */
    static final Duration COMPACTION_LAG = Duration.ofDays(1);

    /**
     * A retry holds a copy of its submission, which must be gone three days after an erasure. A record stays for at most its
     * segment's time and this. The audit brings back a delivery whose record expires while it still waits.
     */
    private static final Duration RETRY_RETENTION = Duration.ofDays(2);

    private static final Duration RETRY_SEGMENT = Duration.ofHours(12);
    private static final Map<String, String> COMPACTED = Map.of(
            "cleanup.policy", "compact",
            "max.compaction.lag.ms", millis(COMPACTION_LAG),
            // Tombstones are kept this long so that a console that was switched off still reads them.
            "delete.retention.ms", millis(Duration.ofDays(30)));

    record Declared(Set<String> names, int partitions) {}

    /**
     * Creates the missing topics. Partitions that an operator has added to {@code submissions} are added to the other
     * partitioned topics too.
     */
    Declared ensure(Config config) {
        Topics topics = cluster.topics();
        Set<String> names = cluster.list(admin);
        int partitions = partitions(names);
        short replicas = replicas();
        List<NewTopic> wanted = new ArrayList<>();
        partitioned(config, names).forEach((name, settings) -> wanted.add(topic(name, partitions, replicas, settings)));
        for (Topic single : List.of(Topic.CANCELLED, Topic.WORKERS, Topic.CLAIMS)) {
            wanted.add(topic(topics.nameOf(single), 1, replicas, COMPACTED));
        }
        if (config.getsReports()) {
            wanted.add(topic(topics.nameOf(Topic.REPORTS), 1, replicas, COMPACTED));
        }
        create(wanted);
        limitRetention(wanted.stream()
                .filter(topic -> names.contains(topic.name()) && isRetryTopic(topic.name()))
                .toList());
        return new Declared(wanted.stream().map(NewTopic::name).collect(toSet()), partitions);
    }

    private boolean isRetryTopic(String name) {
        return Stream.of(Channel.values())
                .anyMatch(channel ->
                        !cluster.topics().retryTiers(channel, List.of(name)).isEmpty());
    }

    /** Earlier releases kept retries for a month, and a change of the delays changes how long they must be kept. */
    private void limitRetention(List<NewTopic> retryTopics) {
        Map<ConfigResource, NewTopic> wanted = retryTopics.stream()
                .collect(toMap(topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic.name()), topic -> topic));
        Map<ConfigResource, Collection<AlterConfigOp>> changes = new HashMap<>();
        try {
            cluster.await(admin.describeConfigs(wanted.keySet()).all()).forEach((topic, now) -> {
                for (String setting : List.of("retention.ms", "segment.ms")) {
                    String value = requireNonNull(wanted.get(topic)).configs().get(setting);
                    if (value != null
                            && now.get(setting) != null
                            && !value.equals(now.get(setting).value())) {
                        changes.computeIfAbsent(topic, first -> new ArrayList<>())
                                .add(new AlterConfigOp(new ConfigEntry(setting, value), AlterConfigOp.OpType.SET));
                    }
                }
            });
            if (!changes.isEmpty()) {
                cluster.await(admin.incrementalAlterConfigs(changes).all());
            }
        } catch (Problem refused) {
            if (NestedExceptionUtils.getMostSpecificCause(refused) instanceof RetriableException) {
                throw refused;
            }
            log.warn(
                    "Erased text can stay in the retry topics for more than three days, because their retention cannot be set ({})."
                            + " Grant Formferry's Kafka user the permissions DescribeConfigs and AlterConfigs.",
                    Problem.reason(refused));
        }
    }

    /** Creates one of the {@link Topics#optional} topics if it is missing. */
    public void ensureOptional(String name) {
        if (!cluster.list(admin).contains(name)) {
            create(List.of(topic(name, 1, replicas(), COMPACTED)));
        }
    }

    /** Creates the topics that a restore fills. The roles add the retry topics when they start. */
    public void ensureCompacted(int leastPartitions, Collection<String> optional) {
        Topics topics = cluster.topics();
        int partitions = Math.max(leastPartitions, partitions(cluster.list(admin)));
        short replicas = replicas();
        create(Stream.concat(topics.compacted().stream(), optional.stream())
                .map(name -> topic(name, topics.partitioned().contains(name) ? partitions : 1, replicas, COMPACTED))
                .toList());
    }

    private void create(List<NewTopic> wanted) {
        try {
            cluster.kafkaAdmin().createOrModifyTopics(wanted.toArray(NewTopic[]::new));
        } catch (KafkaException | org.springframework.kafka.KafkaException refused) {
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(refused);
            if (cause instanceof InvalidConfigurationException || cause instanceof PolicyViolationException) {
                throw new Problem(
                        "Kafka at " + cluster.address() + " refuses to create a topic (" + cause.getMessage()
                                + "). Under kafka.topic-settings, change the refused setting, or give it the value"
                                + " \"default\" to leave it out. Or create the topics by hand.",
                        refused);
            }
            throw cluster.problem(refused);
        }
    }

    private Map<String, Map<String, String>> partitioned(Config config, Set<String> existing) {
        Topics topics = cluster.topics();
        Map<String, Map<String, String>> wanted = new LinkedHashMap<>();
        topics.partitioned().forEach(name -> wanted.put(name, COMPACTED));
        for (Channel channel : Channel.values()) {
            topics.retryTiers(channel, existing)
                    .forEach((tier, name) ->
                            wanted.put(name, expiring(config.retry().delay(tier))));
            for (int tier = Topics.REPLAY_TIER;
                    config.uses(channel) && tier <= config.retry().delays().size();
                    tier++) {
                wanted.put(topics.retry(channel, tier), expiring(config.retry().delay(tier)));
            }
        }
        return wanted;
    }

    /** A record outlasts its delay, or else the audit would cut the delay short. */
    private static Map<String, String> expiring(Duration delay) {
        return Map.of(
                "cleanup.policy",
                "delete",
                "retention.bytes",
                "-1",
                "retention.ms",
                millis(Collections.max(List.of(RETRY_RETENTION, delay.plus(RETRY_SEGMENT)))),
                "segment.ms",
                millis(RETRY_SEGMENT));
    }

    /** As many as {@code submissions} has, or is to have. */
    private int partitions(Set<String> existing) {
        String topic = cluster.topics().submissions();
        if (!existing.contains(topic)) {
            return cluster.settings().partitions();
        }
        Map<String, TopicDescription> described =
                cluster.await(admin.describeTopics(List.of(topic)).allTopicNames());
        return requireNonNull(described.get(topic)).partitions().size();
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

    private NewTopic topic(String name, int partitions, short replicas, Map<String, String> cleanup) {
        Map<String, String> settings = new HashMap<>(cleanup);
        settings.put("max.message.bytes", String.valueOf(Cluster.LARGEST_RECORD));
        settings.put("min.insync.replicas", replicas >= 3 ? "2" : "1");
        if (replicas < 3) {
            // With no second copy to count on, "acknowledged" has to mean "on disk".
            settings.put("flush.messages", "1");
        }
        cluster.settings().topicSettings().forEach((setting, own) -> settings.put(setting, own.value()));
        settings.values().removeIf(TopicSetting.LEFT_OUT.value()::equals);
        return TopicBuilder.name(name)
                .partitions(partitions)
                .replicas(replicas)
                .configs(settings)
                .build();
    }

    private static String millis(Duration duration) {
        return String.valueOf(duration.toMillis());
    }
}
