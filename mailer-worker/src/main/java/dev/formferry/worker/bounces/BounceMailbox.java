package dev.formferry.worker.bounces;

import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.mailbox.ImapConnection;
import dev.formferry.worker.troubles.TroubleSource;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Reads {@code mail.bounces}, if this worker is the one to do so. Where it has read to is kept in Kafka. */
@Component
final class BounceMailbox implements TroubleSource {
    private static final Logger log = LoggerFactory.getLogger(BounceMailbox.class);

    private static final RecordType<ImapReader.Position> POSITION =
            RecordKind.MAILBOX_POSITION.memo(ImapReader.Position.class);

    private final Supplier<Config> liveConfig;
    private final TimeSource clock;
    private final RecordWriter writer;
    private final Tables tables;
    private final Leadership leadership;
    private final ImapConnection mailbox;
    private @Nullable BounceSettings known;

    private volatile @Nullable String trouble;
    private long nextLook;

    BounceMailbox(
            Supplier<Config> liveConfig,
            TimeSource clock,
            RecordWriter writer,
            Tables tables,
            Leadership leadership,
            ImapConnection mailbox) {
        this.liveConfig = liveConfig;
        this.clock = clock;
        this.writer = writer;
        this.tables = tables;
        this.leadership = leadership;
        this.nextLook = clock.nanos();
        this.mailbox = mailbox;
    }

    @Override
    public List<Finding> troubles() {
        return Stream.ofNullable(trouble)
                .map(why -> new Finding(Trouble.Kind.BOUNCES_UNREAD, "", null, "Bounces are not read: " + why))
                .toList();
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void readIfDue() {
        BounceSettings settings = liveConfig.get().mail().bounces();
        if (settings == null || !leadership.isHeld()) {
            trouble = null;
            mailbox.close();
            return;
        }
        if (settings.equals(known) && clock.nanos() - nextLook < 0) {
            return;
        }
        known = settings;
        nextLook = clock.nanos() + settings.interval().toNanos();
        try {
            read(settings);
            trouble = null;
        } catch (Problem failure) {
            if (trouble == null && !Thread.currentThread().isInterrupted()) {
                log.warn("Bounces are not read: {}", failure.getMessage());
            }
            trouble = failure.getMessage();
        }
    }

    /** The reports go to Kafka before the position does, so a crash repeats some and skips none. */
    private void read(BounceSettings settings) {
        String key = Digests.name(settings.host(), settings.username(), settings.folder());
        ImapReader.Position position = tables.of(POSITION).current().get(key).orElse(new ImapReader.Position(-1, 0));
        ImapReader.Batch batch = mailbox.use(
                settings, store -> ImapReader.readAfter(position, store, settings.folder(), clock.instant()));
        writer.write(
                RecordTypes.writesOf(batch.mails().stream().flatMap(mail -> mail.toReport(clock.instant()).stream())));
        if (!batch.next().equals(position)) {
            writer.write(POSITION.put(key, batch.next()));
        }
        if (batch.more()) {
            nextLook = clock.nanos();
        }
    }
}
