package dev.formferry.worker.mail;

import static dev.formferry.storage.records.RecordTypes.NOTICE;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.Backoff;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Notice;
import dev.formferry.worker.engine.Leadership;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker sends the notices that the console and ingest leave in the {@code workers} topic. */
@Component
final class WaitingNotices {
    private static final Logger log = LoggerFactory.getLogger(WaitingNotices.class);
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(15);
    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

    private final Clock clock;
    private final Table<Notice> waiting;
    private final Leadership leadership;
    private final RecordWriter writer;
    private final Notices notices;
    private final Backoff untried;
    private final Map<Notice, Backoff> waits = new HashMap<>();

    WaitingNotices(TimeSource clock, Tables tables, Leadership leadership, RecordWriter writer, Notices notices) {
        this.clock = clock;
        this.waiting = tables.of(NOTICE);
        this.leadership = leadership;
        this.writer = writer;
        this.notices = notices;
        this.untried = new Backoff(clock, FIRST_PAUSE, LONGEST_PAUSE);
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void sendDue() {

        Map<Notice, String> keys = new HashMap<>();
        leadership.workIn(waiting).forEach((key, notice) -> keys.put(notice, key));
        waits.keySet().retainAll(keys.keySet());
        keys.forEach((notice, key) -> {
            Backoff wait = waits.getOrDefault(notice, untried);
            if (wait.isDue()) {
                // Also after a success, until the tombstone has come back.
                waits.put(notice, wait.afterTry());
                send(notice, key);
            }
        });
    }

    private void send(Notice notice, String key) {
        try {
            if (clock.instant().isBefore(notice.until())) {
                List<Mailbox> to = notice.to().stream()
                        .map(address -> new Mailbox(null, address))
                        .toList();
                notices.send(to, notice.subject(), notice.text());
            } else {
                log.warn("The mail \"{}\" could not be sent in time, and is dropped.", notice.subject());
            }
            writer.write(NOTICE.remove(key));
        } catch (Problem refused) {
            if (!Thread.currentThread().isInterrupted()) {
                log.warn("The mail \"{}\" is tried again later. {}", notice.subject(), refused.getMessage());
            }
        }
    }
}
