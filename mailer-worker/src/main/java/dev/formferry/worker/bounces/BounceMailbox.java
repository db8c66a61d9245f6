package dev.formferry.worker.bounces;

import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.stored.RecordTypes;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Text;
import dev.formferry.worker.engine.WorkerServices;
import dev.formferry.worker.logins.AccessTokens;
import dev.formferry.worker.logins.LoginGuard;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Reads {@code mail.bounces}, if this worker is the one to do so. Where it has read to is kept in Kafka. */
@Component
public final class BounceMailbox implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(BounceMailbox.class);

    private static final RecordType<ImapReader.Position> POSITION =
            RecordType.memo(Topics::workers, "mailbox/", ImapReader.Position.class);

    private final WorkerServices worker;
    private final Platform platform;
    private final LoginGuard logins = new LoginGuard();
    private final AccessTokens tokens;
    private @Nullable BounceSettings known;
    private volatile @Nullable ImapReader reader;
    private volatile @Nullable String trouble;
    private long nextLook = System.nanoTime();

    BounceMailbox(WorkerServices worker) {
        this.worker = worker;
        this.platform = worker.platform();
        this.tokens = new AccessTokens(platform.clock());
    }

    public Optional<String> trouble() {
        return Optional.ofNullable(trouble);
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void readIfDue() {
        BounceSettings settings = platform.config().get().mail().bounces();
        if (settings == null || !worker.leadership().isHeld()) {
            trouble = null;
            close();
            return;
        }
        if (!settings.equals(known)) {
            logins.allowOne();
        } else if (System.nanoTime() - nextLook < 0) {
            return;
        }
        known = settings;
        nextLook = System.nanoTime() + settings.interval().toNanos();
        if (logins.refusal(System.nanoTime()).isEmpty()) {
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
                logins.refused(reason, settings.oauth() != null, System.nanoTime());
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
        ImapReader.Position position =
                worker.clients().tables().of(POSITION).current().get(key).orElse(new ImapReader.Position(-1, 0));
        ImapReader.Batch batch =
                connect(settings).readAfter(position, platform.clock().instant());
        worker.writer()
                .write(RecordTypes.writesOf(batch.mails().stream()
                        .flatMap(mail -> mail.toReport(platform.clock().instant()).stream())));
        if (!batch.next().equals(position)) {
            worker.writer().write(POSITION.put(key, batch.next()));
        }
        if (batch.more()) {
            nextLook = System.nanoTime();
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
