package dev.formferry.storage.kafka;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.springframework.core.NestedExceptionUtils;

/**
 * Checks the topics' settings, whoever created the topics. Retry topics are skipped, since they only schedule retries.
 *
 * @param losses settings under which Kafka deletes posts that are not yet delivered, each with its fix
 * @param warnings settings that weaken another promise
 * @param segmentAge how old an open segment must be for the next record to close it
 */
public record TopicAudit(List<String> losses, List<String> warnings, Duration segmentAge) {
    static final TopicAudit NONE = new TopicAudit(List.of(), List.of(), TopicSetup.COMPACTION_LAG);

    public static TopicAudit of(Cluster cluster, Admin admin, Set<String> existing) {
        List<ConfigResource> topics = Stream.concat(
                        cluster.topics().compacted().stream(),
                        cluster.topics().optional().stream().filter(existing::contains))
                .filter(name -> !name.equals(cluster.topics().workers()))
                .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
                .toList();
        try {
            SortedMap<String, Map<String, String>> settings = new TreeMap<>();
            cluster.await(admin.describeConfigs(topics).all())
                    .forEach((topic, config) -> settings.put(topic.name(), valuesOf(config)));
            return of(settings);
        } catch (Problem problem) {
            if (NestedExceptionUtils.getMostSpecificCause(problem) instanceof RetriableException) {
                throw problem;
            }
            String warning = "The topics' settings cannot be checked (" + Problem.reason(problem)
                    + "). Grant Formferry's Kafka user the permission DescribeConfigs.";
            return new TopicAudit(List.of(), List.of(warning), NONE.segmentAge);
        }
    }

    static TopicAudit of(SortedMap<String, Map<String, String>> topics) {
        List<String> losses = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        long lag = TopicSetup.COMPACTION_LAG.toMillis();
        report(
                losses,
                topics,
                settings -> has(settings, "delete")
                        && (number(settings, "retention.ms", -1) >= 0 || number(settings, "retention.bytes", -1) >= 0),
                "Kafka deletes old records from %s, and accepted posts with them",
                "cleanup.policy=compact");
        report(
                warnings,
                topics,
                settings -> !has(settings, "compact") || number(settings, "max.compaction.lag.ms", 0) > lag,
                "Erased text can stay in %s for more than three days",
                "cleanup.policy=compact,max.compaction.lag.ms=" + lag);
        report(
                warnings,
                topics,
                settings -> number(settings, "max.message.bytes", Long.MAX_VALUE) < Cluster.LARGEST_RECORD,
                "The largest posts do not fit in %s",
                "max.message.bytes=" + Cluster.LARGEST_RECORD);
        report(
                warnings,
                topics,
                settings -> number(settings, "min.insync.replicas", 2) < 2 && number(settings, "flush.messages", 1) > 1,
                "A power cut can cost the last records of %s",
                "min.insync.replicas=2 (with three copies) or flush.messages=1");
        report(
                warnings,
                topics,
                settings -> "true".equals(settings.get("unclean.leader.election.enable")),
                "A broker's failure can cost the last records of %s",
                "unclean.leader.election.enable=false");
        long shortest = topics.values().stream()
                .mapToLong(settings -> number(settings, "max.compaction.lag.ms", lag))
                .reduce(lag, Math::min);
        return new TopicAudit(losses, warnings, Duration.ofMillis(shortest));
    }

    private static void report(
            List<String> findings,
            SortedMap<String, Map<String, String>> topics,
            Predicate<Map<String, String>> applies,
            String harm,
            String fix) {
        List<String> names = topics.entrySet().stream()
                .filter(topic -> applies.test(topic.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        if (!names.isEmpty()) {
            findings.add(harm.replace("%s", String.join(", ", names))
                    + ". Run this for each topic: kafka-configs.sh --alter --topic "
                    + names.get(names.size() - 1) + " --add-config " + fix);
        }
    }

    private static boolean has(Map<String, String> settings, String policy) {
        return settings.getOrDefault("cleanup.policy", "compact").contains(policy);
    }

    /** @param unknown the result if the Kafka service hides the setting, or spells "no limit" in its own way */
    private static long number(Map<String, String> settings, String name, long unknown) {
        try {
            return Long.parseLong(settings.getOrDefault(name, ""));
        } catch (NumberFormatException hidden) {
            return unknown;
        }
    }

    private static Map<String, String> valuesOf(Config config) {
        return config.entries().stream()
                .filter(entry -> entry.value() != null)
                .collect(toMap(ConfigEntry::name, ConfigEntry::value));
    }
}
