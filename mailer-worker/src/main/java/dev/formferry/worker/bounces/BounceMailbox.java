package dev.formferry.worker.bounces;

import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.stored.RecordTypes;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.model.troubles.Trouble;
import dev.formferry.worker.engine.Leadership;
import dev.formferry.worker.logins.AccessTokens;
import dev.formferry.worker.logins.LoginGuard;
import dev.formferry.worker.troubles.TroubleSource;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
final class BounceMailbox implements TroubleSource, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(BounceMailbox.class);

    private static final RecordType<ImapReader.Position> POSITION =
            RecordType.memo(Topics::workers, "mailbox/", ImapReader.Position.class);

    private final Supplier<Config> liveConfig;
    private final TimeSource clock;
    private final RecordWriter writer;
    private final Tables tables;
    private final Leadership leadership;
    private final LoginGuard logins = new LoginGuard();
    private final AccessTokens tokens;
    private @Nullable BounceSettings known;
    private volatile @Nullable ImapReader reader;
    private volatile @Nullable String trouble;
    private long nextLook;

    BounceMailbox(
            Supplier<Config> liveConfig, TimeSource clock, RecordWriter writer, Tables tables, Leadership leadership) {
        this.liveConfig = liveConfig;
        this.clock = clock;
        this.writer = writer;
        this.tables = tables;
        this.leadership = leadership;
        this.nextLook = clock.nanos();
        this.tokens = new AccessTokens(clock);
    }

    @Override
    public List<Finding> troubles() {
        return Stream.ofNullable(trouble)
                .map(why -> new Finding(Trouble.Kind.BOUNCES_UNREAD, "", null, "Bounces are not read: " + why))
                .toList();
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void readIfDue() {
        BounceSettings settings = liveConfig.get().mail().bounces();
        if (settings == null || !leadership.isHeld()) {
            trouble = null;
            close();
            return;
        }
        if (!settings.equals(known)) {
            logins.allowOne();
        } else if (clock.nanos() - nextLook < 0) {
            return;
        }
        known = settings;
        nextLook = clock.nanos() + settings.interval().toNanos();
        if (logins.refusal(clock.nanos()).isEmpty()) {
            tryToRead(settings);
        }
    }

    private void tryToRead(BounceSettings settings) {
        try {
            read(settings);
            logins.accepted();
            trouble = null;
        } catch (MessagingException | IOException | Problem failure) {
            boolean refused = failure instanceof AuthenticationFailedException;
            String reason = settings.host() + ":" + settings.effectivePort()
                    + (refused ? " refused the login" : " cannot be read") + " ("
                    + Text.oneLine(Problem.reason(failure)) + "). Check mail.bounces.";
            if (refused) {
                tokens.forget();
                logins.refused(reason, settings.oauth() != null, clock.nanos());
            }
            if (trouble == null) {
                log.warn("Bounces are not read: {}", reason);
            }
            trouble = reason;
            close();
        }
    }

    /** The reports go to Kafka before the position does, so a crash repeats some and skips none. */
    private void read(BounceSettings settings) throws MessagingException, IOException {

        String key = Digests.name(settings.host(), settings.username(), settings.folder());
        ImapReader.Position position = tables.of(POSITION).current().get(key).orElse(new ImapReader.Position(-1, 0));
        ImapReader.Batch batch = connect(settings).readAfter(position, clock.instant());
        writer.write(
                RecordTypes.writesOf(batch.mails().stream().flatMap(mail -> mail.toReport(clock.instant()).stream())));
        if (!batch.next().equals(position)) {
            writer.write(POSITION.put(key, batch.next()));
        }
        if (batch.more()) {
            nextLook = clock.nanos();
        }
    }

    private ImapReader connect(BounceSettings settings) throws MessagingException, IOException {
        ImapReader open = reader;
        if (open == null || !open.serves(settings)) {
            close();
            MailSettings.OAuth oauth = settings.oauth();
            open = new ImapReader(
                    settings,
                    oauth != null
                            ? tokens.current(oauth, Duration.ofSeconds(20))
                            : Optional.ofNullable(settings.password())
                                    .orElseThrow(() -> new Problem("there is no password"))
                                    .value());
            reader = open;
        }
        return open;
    }

    @Override
    public void close() {
        ImapReader open = reader;
        reader = null;
        if (open != null) {
            open.close();
        }
    }
}
