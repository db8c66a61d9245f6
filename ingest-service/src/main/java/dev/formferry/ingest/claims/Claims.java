package dev.formferry.ingest.claims;

import static dev.formferry.model.stored.RecordTypes.CLAIM;
import static java.util.Objects.requireNonNull;

import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Platform;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.records.Claim;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Every claimant writes to one partition and then reads up to its own record. All processes see the same order, so
 * they agree on who was first. The topic is not read at all until a form needs it.
 */
@Component
public final class Claims implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Platform platform;
    private final PostWriter writer;
    private final TopicPartition partition;
    private final ClaimTable table = new ClaimTable();
    private final KafkaClients clients;
    private @Nullable MessageListenerContainer follower;
    private volatile boolean caughtUp;

    Claims(Platform platform, KafkaClients clients, PostWriter writer) {
        this.platform = platform;
        this.clients = clients;
        this.writer = writer;
        this.partition = new TopicPartition(platform.cluster().topics().claims(), 0);
    }

    /** As far as is known without asking. */
    public Optional<Claim> holder(String what) {
        return table.holder(what, platform.clock().instant());
    }

    /** Makes a claim, and returns whichever is first. */
    public Claim make(Claim claim) {
        writer.requirePartitions(CLAIM);
        follow();
        long offset = writer.write(List.of(CLAIM.put(claim.key(), claim))).get(0);
        if (!table.await(() -> table.position() > offset, PATIENCE)) {
            withdraw(claim);
            throw Refusal.unavailable();
        }
        return holder(claim.what()).orElseThrow(Refusal::unavailable);
    }

    /** Takes something for a time, unless another has it. */
    public boolean take(String what, String owner, Duration time) {
        Optional<Claim> known = holder(what);
        if (known.isPresent()) {
            return known.get().owner().equals(owner);
        }
        Claim claim = new Claim(what, owner, platform.clock().instant().plus(time));
        boolean won = make(claim).owner().equals(owner);
        if (!won) {
            withdraw(claim);
        }
        return won;
    }

    /** Waits for the holds before this one to be confirmed or withdrawn, and returns whose it then is. */
    public Claim awaitTurn(Claim mine) {
        Predicate<Claim> settled =
                holder -> holder.until() == null || holder.owner().equals(mine.owner());
        table.await(() -> holder(mine.what()).filter(settled).isPresent(), PATIENCE);
        return holder(mine.what()).filter(settled).orElseThrow(Refusal::unavailable);
    }

    /** Without waiting: if this is lost, the hold runs out by itself. */
    public void withdraw(Claim hold) {
        writer.writeUnheeded(CLAIM.remove(hold.key()));
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void maintain() {
        if (platform.kafka().isUp()
                && platform.config().get().forms().values().stream().anyMatch(Claims::areNeededBy)) {
            follow();
        }
        // Only at the end of the topic is it certain that no tombstone follows already.
        if (caughtUp) {
            table.takeExpired(platform.clock().instant().minus(Duration.ofMinutes(1)))
                    .forEach(this::withdraw);
        }
    }

    private synchronized void follow() {
        if (follower == null) {
            follower = clients.follow("claims", Map.of(partition, 0L), (records, consumer) -> {
                records.forEach(table::apply);
                caughtUp = requireNonNull(consumer).currentLag(partition).orElse(1) == 0;
            });
        }
    }

    private static boolean areNeededBy(FormSettings form) {
        CaptchaSettings captcha = form.captcha();
        return form.autoReply() != null
                || (captcha != null && captcha.provider() == CaptchaSettings.Provider.ALTCHA)
                || form.fields().values().stream().anyMatch(rules -> rules.has("unique"));
    }

    @Override
    public synchronized void close() {
        if (follower != null) {
            follower.stop();
        }
    }
}
