package dev.formferry.ingest.claims;

import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.publishing.HastyProducer;
import dev.formferry.model.Background;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Claim;
import dev.formferry.model.records.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Every claimant writes to one partition and then reads up to its own record. All processes see the same order, so
 * they agree on who was first. The topic is not read at all until a form needs it.
 */
public final class Claims implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Platform platform;
    private final HastyProducer producer;
    private final TopicPartition partition;
    private final ClaimTable table = new ClaimTable();
    private final Background follower = new Background("claims", this::follow);
    private @Nullable Consumer<String, byte[]> consumer;

    public Claims(Platform platform, HastyProducer producer) {
        this.platform = platform;
        this.producer = producer;
        this.partition = new TopicPartition(platform.cluster().topics().claims(), 0);
    }

    public void start() {
        follower.start();
    }

    /** As far as is known without asking. */
    public Optional<Claim> holder(String what) {
        return table.holder(what, platform.clock().instant());
    }

    /** Makes a claim, and returns whichever is first. */
    public Claim make(Claim claim) {
        producer.requireReady();
        long offset = producer.write(new ProducerRecord<>(
                        partition.topic(), 0, claim.key(), Envelope.of(claim).toBytes()))
                .offset();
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
        producer.writeUnheeded(new ProducerRecord<>(partition.topic(), 0, hold.key(), null));
    }

    private Duration follow() {
        if (consumer == null
                && !(platform.kafka().isUp()
                        && platform.config().get().forms().values().stream().anyMatch(Claims::areNeededBy))) {
            return Duration.ofMillis(250);
        }
        try {
            if (consumer == null) {
                consumer = platform.cluster().consumer(Map.of());
                consumer.assign(List.of(partition));
                consumer.seek(partition, table.position());
            }
            consumer.poll(Duration.ofMillis(200)).forEach(table::apply);
            // Only at the end of the topic is it certain that no tombstone follows already.
            if (consumer.currentLag(partition).orElse(1) == 0) {
                table.takeExpired(platform.clock().instant().minus(Duration.ofMinutes(1)))
                        .forEach(this::withdraw);
            }
            return Duration.ZERO;
        } catch (KafkaException | Problem kafkaIsAway) {
            return Duration.ofSeconds(1);
        }
    }

    private static boolean areNeededBy(FormSettings form) {
        CaptchaSettings captcha = form.captcha();
        return form.autoReply() != null
                || (captcha != null && captcha.provider() == CaptchaSettings.Provider.ALTCHA)
                || form.fields().values().stream().anyMatch(rules -> rules.has("unique"));
    }

    @Override
    public void close() {
        follower.close();
        if (consumer != null) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
