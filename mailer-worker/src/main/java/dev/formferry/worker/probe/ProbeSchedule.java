package dev.formferry.worker.probe;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.ProbeSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.troubles.ProbeResult;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.engine.RetryRequests;
import dev.formferry.worker.mailbox.ImapConnections;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The leading worker sends a probe when one is due, and leaves its result in Kafka. */
@Component
final class ProbeSchedule {
    private static final Logger log = LoggerFactory.getLogger(ProbeSchedule.class);

    /** After a failure the next probe comes sooner, since only a probe that passes can end the trouble. */
    private static final Duration AFTER_A_FAILURE = Duration.ofHours(1);

    private final Supplier<Config> liveConfig;
    private final Leadership leadership;
    private final Tables tables;
    private final RecordWriter writer;
    private final ImapConnections imap;
    private final TimeSource time;
    private final AtomicBoolean retryAsked = new AtomicBoolean(true);
    private @Nullable Way lastWay;
    private @Nullable Probe underWay;

    /** The settings that a probe tries. */
    private record Way(String publicBase, MailSettings mail, ProbeSettings probe) {}

    ProbeSchedule(
            Supplier<Config> liveConfig,
            Leadership leadership,
            Tables tables,
            RecordWriter writer,
            ImapConnections imap,
            TimeSource time) {
        this.liveConfig = liveConfig;
        this.leadership = leadership;
        this.tables = tables;
        this.writer = writer;
        this.imap = imap;
        this.time = time;
    }

    @EventListener(RetryRequests.Requested.class)
    void retryIfFailed() {
        retryAsked.set(true);
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void stepIfLeading() {
        if (!leadership.isHeld()) {
            underWay = null;
            return;
        }
        step();
    }

    void step() {
        Config config = liveConfig.get();
        ProbeSettings settings = config.probe();
        Table<ProbeResult> results = tables.of(ProbeResult.TYPE);
        if (settings == null) {
            underWay = null;
            results.get(RecordType.ONLY).ifPresent(outdated -> store(Optional.empty()));
            return;
        }
        Way way = new Way(config.publicBase(), config.mail(), settings);
        boolean changed = lastWay != null && !lastWay.equals(way);
        if (changed || (underWay == null && results.hasBeenRead() && isDue(results.get(RecordType.ONLY), settings))) {
            underWay = new Probe(config, tables, writer, imap, time);
        }
        lastWay = way;
        Optional.ofNullable(underWay).flatMap(Probe::step).ifPresent(result -> {
            log.atLevel(result.passed() ? Level.INFO : Level.WARN).log("{}", result.text());
            store(Optional.of(result));
            underWay = null;
        });
    }

    private boolean isDue(Optional<ProbeResult> last, ProbeSettings settings) {
        boolean asked = retryAsked.getAndSet(false);
        if (last.isEmpty() || (asked && !last.get().passed())) {
            return true;
        }
        Duration pause =
                last.get().passed() ? settings.every() : Collections.min(List.of(settings.every(), AFTER_A_FAILURE));
        // The difference is absolute, since the last result may be from a clock that has been corrected since.
        return Duration.between(last.get().at(), time.instant()).abs().compareTo(pause) >= 0;
    }

    private void store(Optional<ProbeResult> result) {
        long offset = writer.write(ProbeResult.TYPE.putOrRemove(RecordType.ONLY, result));
        tables.of(ProbeResult.TYPE).awaitOffset(offset, Duration.ofSeconds(5));
    }
}
