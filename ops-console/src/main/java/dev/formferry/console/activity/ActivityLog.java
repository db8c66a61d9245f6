package dev.formferry.console.activity;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.formferry.console.index.Indexed;
import dev.formferry.model.Problem;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Component;

/**
 * Records what the person behind the current request does. While Kafka is away the records wait here, since logging in and
 * exporting must go on then.
 */
@Component
public final class ActivityLog {
    private static final Logger log = LoggerFactory.getLogger(ActivityLog.class);
    private static final int MOST_WAITING = 10_000;

    private final Forms forms;
    private final KafkaWatch kafka;
    private final RecordWriter writer;
    private final Clock clock;
    private final AtomicInteger sequence = new AtomicInteger();
    private final BlockingQueue<Write> unwritten = new LinkedBlockingQueue<>(MOST_WAITING);
    private final Lock writing = new ReentrantLock();
    private volatile boolean failing;

    public ActivityLog(Forms forms, KafkaWatch kafka, RecordWriter writer, Clock clock) {
        this.forms = forms;
        this.kafka = kafka;
        this.writer = writer;
        this.clock = clock;
    }

    public void login(String name, Collection<String> clients) {
        add(name, Activity.Action.LOGIN, clients, null, "Logged in.");
    }

    /** @param keys of the forms that the export covers, or null for all */
    public void export(@Nullable Set<String> keys, String what) {
        InForce now = forms.inForce();
        List<String> clients = now.keysByClient().keySet().stream()
                .filter(client -> keys == null || !Collections.disjoint(keys, now.keysOfClient(client)))
                .sorted()
                .toList();
        String form = keys != null && keys.size() == 1
                ? FormKeys.nameIn(keys.iterator().next())
                : null;
        add(person(), Activity.Action.EXPORT, clients, form, what);
    }

    /**
     * Makes a record for each form, so that no client reads another's count.
     *
     * @param counts see {@link #countsOf}
     * @param what a sentence with %s in the place of the count
     */
    public void submissions(Activity.Action action, Map<String, Long> counts, String what) {
        counts.forEach((key, count) -> form(action, key, what.formatted(Text.count(count, "submission"))));
    }

    /** How many of the submissions each form has, by its key. */
    public static Map<String, Long> countsOf(List<Indexed> rows) {
        return rows.stream().collect(groupingBy(row -> row.submission().formKey(), TreeMap::new, counting()));
    }

    /** @param name the form's present name, or its numbered one */
    public void form(String name, String what) {
        form(Activity.Action.FORM, forms.inForce().keyOf(name), what);
    }

    private void form(Activity.Action action, String key, String what) {
        add(person(), action, forms.inForce().clientOf(key).stream().toList(), FormKeys.nameIn(key), what);
    }

    /** @param client null for what only the administrators are to read */
    public void client(Activity.Action action, @Nullable String client, String what) {
        add(person(), action, Stream.ofNullable(client).toList(), null, what);
    }

    private static String person() {
        Authentication who = SecurityContextHolder.getContext().getAuthentication();
        return who == null ? "formferry" : who.getName();
    }

    private void add(
            String by, Activity.Action action, Collection<String> clients, @Nullable String form, String what) {
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        String key = String.format(
                Locale.ROOT,
                "%013d-%08x-%s",
                now.toEpochMilli(),
                sequence.getAndIncrement(),
                Digests.spell(Digests.random(6)));
        if (!unwritten.offer(Activity.TYPE.put(key, new Activity(now, by, action, List.copyOf(clients), form, what)))) {
            log.warn(
                    "Kafka has not taken the console's activity for long, so this is recorded only here. {}: {}",
                    by,
                    what);
        }
        // After a failure no request waits for the next try.
        if (!failing) {
            flush();
        }
    }

    @Scheduled(fixedDelay = 10, timeUnit = TimeUnit.SECONDS)
    void flush() {
        while (!unwritten.isEmpty() && kafka.isUp() && writing.tryLock()) {
            try {
                List<Write> waiting = List.copyOf(unwritten);
                writer.write(waiting);
                waiting.forEach(unwritten::remove);
                failing = false;
            } catch (Problem refused) {
                log.atLevel(failing ? Level.DEBUG : Level.WARN)
                        .log("The console's activity is recorded later. {}", refused.getMessage());
                failing = true;
                return;
            } finally {
                writing.unlock();
            }
        }
    }
}
