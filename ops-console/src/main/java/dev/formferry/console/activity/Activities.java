package dev.formferry.console.activity;

import dev.formferry.model.Problem;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Reads and prunes the record of activity. It is read from Kafka for each question, so it takes no memory meanwhile. */
@Component
public final class Activities {
    private static final Duration KEPT = Duration.ofDays(366);

    private final KafkaClients clients;
    private final KafkaWatch kafka;
    private final RecordWriter writer;
    private final Clock clock;

    Activities(KafkaClients clients, KafkaWatch kafka, RecordWriter writer, Clock clock) {
        this.clients = clients;
        this.kafka = kafka;
        this.writer = writer;
        this.clock = clock;
    }

    /** @param next what to ask for as {@code after}, if there are older ones */
    public record Listing(List<Activity> items, @Nullable String next) {}

    /**
     * Newest first.
     *
     * @param among the clients whose activity counts, or null for all activity
     * @param after the {@code next} of the page before, or nothing
     */
    public Listing page(@Nullable Set<String> among, String after, int limit) {
        if (!kafka.isUp()) {
            throw new Problem("The activity is read from Kafka, which does not answer.");
        }
        TreeMap<String, Activity> newest = new TreeMap<>();
        AtomicReference<String> floor = new AtomicReference<>("");
        readAll((key, activity) -> {
            if (key.compareTo(floor.get()) > 0 && (after.isEmpty() || key.compareTo(after) < 0)) {
                newest.compute(
                        key,
                        (same, earlier) -> activity.filter(
                                        one -> among == null || !Collections.disjoint(among, one.clients()))
                                .orElse(null));
            }
            if (newest.size() > limit) {
                floor.set(newest.pollFirstEntry().getKey());
            }
        });
        // The key just above the highest one that was left out.
        return new Listing(
                List.copyOf(newest.descendingMap().values()), "".equals(floor.get()) ? null : floor.get() + "z");
    }

    /** Removes a client's activity, so that no later client of that name reads it. */
    public void forget(String client) {
        rewrite(activity -> {
            List<String> others = activity.clients().stream()
                    .filter(name -> !name.equals(client))
                    .toList();
            return others.isEmpty() && !activity.clients().isEmpty()
                    ? Optional.empty()
                    : Optional.of(new Activity(
                            activity.at(), activity.by(), activity.action(), others, activity.form(), activity.what()));
        });
    }

    @Scheduled(initialDelay = 1, fixedDelay = 24, timeUnit = TimeUnit.HOURS)
    void prune() {
        Instant oldest = clock.instant().minus(KEPT);
        rewrite(activity -> Optional.of(activity).filter(one -> one.at().isAfter(oldest)));
    }

    private void rewrite(Function<Activity, Optional<Activity>> change) {
        Map<String, Write> writes = new HashMap<>();
        readAll((key, activity) -> {
            Optional<Activity> changed = activity.flatMap(change);
            writes.compute(
                    key, (same, earlier) -> changed.equals(activity) ? null : Activity.TYPE.putOrRemove(key, changed));
        });
        writer.write(List.copyOf(writes.values()));
    }

    private void readAll(BiConsumer<String, Optional<Activity>> visitor) {
        try (TopicReader reader = new TopicReader(clients)) {
            reader.catchUp(
                    Activity.TYPE.topicIn(clients.topics()),
                    new HashMap<>(),
                    record -> visitor.accept(String.valueOf(record.key()), Activity.TYPE.read(record.value())));
        }
    }
}
