package dev.formferry.worker.bounces;

import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.mailbox.ImapConnections;
import dev.formferry.worker.troubles.TroubleSource;
import dev.formferry.worker.troubles.TroubleSource.Finding;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Has the relays' bounce mailboxes read, if this worker is the one to do so. Each look has a thread for as long as it
 * lasts, so a server that hangs holds up no other.
 */
@Component
final class BounceMailboxes implements TroubleSource, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(BounceMailboxes.class);

    /** Spreads the looks at many mailboxes over time, since each may hold a large mail in memory. */
    private static final int MOST_STARTS_AT_ONCE = 8;

    private final Supplier<Config> liveConfig;
    private final Leadership leadership;
    private final Tables tables;
    private final Function<BounceSettings, BounceMailbox> opener;
    private final SimpleAsyncTaskExecutor threads = new SimpleAsyncTaskExecutor("bounces-");

    /** By account. */
    private final Map<String, BounceMailbox> mailboxes = new ConcurrentHashMap<>();

    private final Map<String, Future<?>> looks = new ConcurrentHashMap<>();

    private record Due(String account, long overdueBy, Runnable look) {}

    BounceMailboxes(
            Supplier<Config> liveConfig,
            TimeSource clock,
            RecordWriter writer,
            Tables tables,
            Leadership leadership,
            ImapConnections connections) {
        this.liveConfig = liveConfig;
        this.leadership = leadership;
        this.tables = tables;
        this.opener =
                login -> new BounceMailbox(connections.to(login), tables.of(BounceMailbox.POSITION), writer, clock);
        threads.setDaemon(true);
    }

    @Override
    public List<Finding> troubles() {
        return mailboxes.values().stream()
                .flatMap(mailbox -> mailbox.troubles().stream())
                .toList();
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void startDueLooks() {
        looks.values().removeIf(Future::isDone);
        Map<String, Map<String, BounceSettings>> wanted = leadership.isHeld() ? byAccountAndRelay() : Map.of();
        mailboxes.forEach((account, mailbox) -> {
            if (!wanted.containsKey(account) && !looks.containsKey(account)) {
                mailboxes.remove(account);
                start(account, mailbox::close);
            }
        });
        List<Due> next = wanted.entrySet().stream()
                .filter(account -> !looks.containsKey(account.getKey()))
                .map(account -> lookAt(account.getKey(), account.getValue()))
                .filter(due -> due.overdueBy >= 0)
                .sorted(Comparator.comparingLong(Due::overdueBy).reversed())
                .limit(MOST_STARTS_AT_ONCE)
                .toList();
        if (!next.isEmpty()) {
            // Another worker may have read on, and this one's last positions may still be on their way.
            tables.of(BounceMailbox.POSITION).current();
            next.forEach(due -> start(due.account, due.look));
        }
    }

    private Map<String, Map<String, BounceSettings>> byAccountAndRelay() {
        Map<String, Map<String, BounceSettings>> accounts = new LinkedHashMap<>();
        liveConfig
                .get()
                .allRelays()
                .forEach((name, relay) -> Optional.ofNullable(relay.bounces())
                        .ifPresent(
                                mailbox -> accounts.computeIfAbsent(mailbox.account(), first -> new LinkedHashMap<>())
                                        .put(name, mailbox)));
        return accounts;
    }

    private Due lookAt(String account, Map<String, BounceSettings> byRelay) {
        BounceMailbox mailbox = mailboxes.computeIfAbsent(
                account, first -> opener.apply(byRelay.values().iterator().next()));
        return new Due(account, mailbox.overdueBy(byRelay), () -> mailbox.look(byRelay));
    }

    private void start(String account, Runnable work) {
        looks.put(account, threads.submit(() -> {
            try {
                work.run();
            } catch (RuntimeException unexpected) {
                log.atLevel(Thread.currentThread().isInterrupted() ? Level.DEBUG : Level.ERROR)
                        .setCause(unexpected)
                        .log("Reading a mailbox for bounces failed, and is tried again.");
            }
        }));
    }

    @Override
    public void close() {
        looks.values().forEach(look -> look.cancel(true));
    }
}
