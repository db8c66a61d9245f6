package dev.formferry.worker.failures;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.troubles.FailureStreak;
import dev.formferry.worker.engine.Leadership;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * The leading worker keeps the {@link FailureStreak}s. It goes by the topic {@code outcomes}, where every worker's attempts meet
 * the bounces, erasures and discards. All that it knows is in Kafka, so another worker goes on where it has stopped.
 */
@Component
final class FailureWatch implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(FailureWatch.class);
    private static final RecordType<Judged> JUDGED = RecordKind.OUTCOMES_JUDGED.memo(Judged.class);
    private static final int FOLLOWED_IN_A_SEARCH = 20_000;

    /** Bounds how many successes are read after all when something fails. */
    private static final int SKIPPED_AT_ONCE = 1_000;

    private final KafkaClients clients;
    private final RecordWriter writer;
    private final Leadership leadership;
    private final KafkaWatch kafka;
    private final TopicReader reader;
    private Map<TopicPartition, Long> lastEnds = Map.of();
    private long lastSetbacks = -1;

    /**
     * @param offsets up to which the outcomes have been judged, by partition
     * @param setbacks how many retries and dead letters had been written one look earlier. Each is written just before its outcome,
     *     so the outcomes of these lie before the offsets
     */
    record Judged(List<Long> offsets, long setbacks) {
        static final Judged NOTHING = new Judged(List.of(), 0);
    }

    FailureWatch(KafkaClients clients, RecordWriter writer, Leadership leadership, KafkaWatch kafka) {
        this.clients = clients;
        this.writer = writer;
        this.leadership = leadership;
        this.kafka = kafka;
        this.reader = new TopicReader(clients);
    }

    @Scheduled(fixedDelay = 5, timeUnit = TimeUnit.SECONDS)
    synchronized void look() {
        if (!leadership.isHeld() || !kafka.isUp()) {
            return;
        }
        Map<TopicPartition, Long> ends =
                reader.ends(reader.partitions(clients.topics().outcomes()));
        if (!ends.isEmpty() && !ends.equals(lastEnds)) {
            long setbacks = setbacks();
            judge(ends, setbacks);
            lastEnds = ends;
            lastSetbacks = setbacks;
        }
    }

    private void judge(Map<TopicPartition, Long> ends, long setbacks) {
        Table<FailureStreak> streaks = clients.tables().of(FailureStreak.TYPE);
        Judged judged =
                clients.tables().of(JUDGED).current().get(RecordType.ONLY).orElse(Judged.NOTHING);
        Map<String, FailureStreak> before = streaks.current().all();
        List<Long> reached = ends.keySet().stream()
                .sorted(Comparator.comparing(TopicPartition::partition))
                .map(ends::get)
                .toList();
        // While nothing has failed, every new outcome is a success and need not be read.
        if (before.isEmpty() && setbacks == judged.setbacks) {
            if (Math.abs(sum(reached) - sum(judged.offsets)) >= SKIPPED_AT_ONCE) {
                writer.write(JUDGED.put(RecordType.ONLY, new Judged(reached, setbacks)));
            }
            return;
        }
        // If Kafka has lost outcomes, the deliveries that a streak waits for may never be heard of again.
        boolean lost =
                ends.entrySet().stream().anyMatch(end -> end.getValue() < offsetIn(judged.offsets, end.getKey()));
        Map<String, FailureStreak> after = lost ? read(Map.of(), List.of(), ends) : read(before, judged.offsets, ends);
        dropThoseThatNothingWaitsFor(after, ends);
        List<Write> writes = new ArrayList<>();
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(key -> !Objects.equals(before.get(key), after.get(key)))
                .forEach(key -> writes.add(change(key, before.get(key), after.get(key))));
        writes.add(JUDGED.put(RecordType.ONLY, new Judged(reached, lastSetbacks)));
        writer.write(writes);
    }

    private Map<String, FailureStreak> read(
            Map<String, FailureStreak> before, List<Long> start, Map<TopicPartition, Long> ends) {
        Map<String, News> news = new HashMap<>();
        reader.read(
                ends.keySet().stream().collect(toMap(partition -> partition, partition -> offsetIn(start, partition))),
                ends,
                record -> OUTCOME.read(record.value())
                        // A record that no worker could read belongs to no form.
                        .filter(outcome -> !outcome.form().isEmpty())
                        .ifPresent(outcome -> news.computeIfAbsent(
                                        FailureStreak.keyOf(outcome), key -> new News(before.get(key)))
                                .take(outcome)));
        Map<String, FailureStreak> after = new HashMap<>(before);
        news.forEach((key, its) ->
                after.compute(key, (same, earlier) -> its.streak(start).orElse(null)));
        return after;
    }

    private void dropThoseThatNothingWaitsFor(Map<String, FailureStreak> streaks, Map<TopicPartition, Long> ends) {
        Map<String, FailureStreak> inDoubt = new HashMap<>(streaks);
        inDoubt.values()
                .removeIf(streak -> !streak.isTrouble() || !streak.waiting().isEmpty());
        new WaitingSearch(reader, FOLLOWED_IN_A_SEARCH)
                .in(ends, inDoubt)
                .forEach((key, delivery) ->
                        streaks.computeIfPresent(key, (same, streak) -> streak.waitingFor(delivery)));
        streaks.values().removeIf(streak -> streak.waiting().isEmpty());
    }

    private static Write change(String key, @Nullable FailureStreak before, @Nullable FailureStreak after) {
        boolean was = before != null && before.isTrouble();
        boolean is = after != null && after.isTrouble();
        if (is && !was) {
            log.warn("The deliveries of {} keep failing. See \"formferry status\".", key);
        } else if (was && !is) {
            log.info("The trouble {} ({}) has ended.", Trouble.Kind.FORM_FAILING.label(), key);
        }
        return FailureStreak.TYPE.putOrRemove(key, Optional.ofNullable(after));
    }

    /** A number that rises with each retry and each dead letter. */
    private long setbacks() {
        Set<String> names = clients.topicNames();
        Stream<String> tiers = Stream.of(Channel.values())
                .flatMap(channel -> clients.topics().retryTiers(channel, names).values().stream());
        List<TopicPartition> partitions = Stream.concat(
                        tiers, Stream.of(clients.topics().dead()))
                .flatMap(topic -> reader.partitions(topic).stream())
                .toList();
        return sum(reader.ends(partitions).values());
    }

    private static long sum(Collection<Long> offsets) {
        return offsets.stream().mapToLong(Long::longValue).sum();
    }

    /** A partition that was added after the offsets were noted is read from its start. */
    static long offsetIn(List<Long> offsets, TopicPartition partition) {
        return partition.partition() < offsets.size() ? offsets.get(partition.partition()) : 0;
    }

    @Override
    public synchronized void close() {
        reader.close();
    }
}
