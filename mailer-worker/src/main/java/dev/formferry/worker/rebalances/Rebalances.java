package dev.formferry.worker.rebalances;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.worker.engine.Engine;
import dev.formferry.worker.engine.WorkerName;
import dev.formferry.worker.troubles.TroubleSource;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Every worker watches every channel that is in use, since during a rebalance nobody leads. */
@Component
final class Rebalances implements TroubleSource, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Rebalances.class);

    private static final int SECONDS_BETWEEN_LOOKS = 3;

    private final List<Engine> engines;
    private final KafkaWatch kafka;
    private final TimeSource time;
    private final Map<Channel, RebalanceWatch> watches = new EnumMap<>(Channel.class);

    Rebalances(
            List<Engine> engines,
            WorkerName worker,
            KafkaWatch kafka,
            KafkaClients clients,
            RecordWriter writer,
            TimeSource time) {
        this.engines = engines;
        this.kafka = kafka;
        this.time = time;
        for (Engine engine : engines) {
            Channel channel = engine.channel();
            ConsumerGroup group = ConsumerGroup.of(channel, clients);
            watches.put(
                    channel,
                    new RebalanceWatch(
                            channel, worker, group, engine::isFinishingWork, clients.tables(), writer, time));
        }
    }

    @Scheduled(initialDelay = SECONDS_BETWEEN_LOOKS, fixedDelay = SECONDS_BETWEEN_LOOKS, timeUnit = TimeUnit.SECONDS)
    synchronized void look() {
        watches.forEach((channel, watch) -> {
            try {
                if (!kafka.isUp()) {
                    watch.startAfresh();
                } else if (!kafka.retryTiers(channel).isEmpty()) {
                    watch.look();
                }
            } catch (Problem kafkaIsAway) {
                log.debug("The rebalances are looked at later.", kafkaIsAway);
            }
        });
    }

    @Override
    public List<Finding> troubles() {
        return watches.values().stream()
                .flatMap(watch -> watch.trouble().stream())
                .toList();
    }

    /** The scheduled looks end before the engines do, and a worker that is stopping may still have a slow mail to excuse. */
    @Override
    public void close() {
        Stopwatch sinceLook = time.stopwatch();
        while (engines.stream().anyMatch(Engine::isInTheGroup)
                && !Thread.currentThread().isInterrupted()) {
            time.sleep(Duration.ofMillis(20));
            if (sinceLook.hasRun(Duration.ofSeconds(SECONDS_BETWEEN_LOOKS))) {
                look();
                sinceLook.restart();
            }
        }
    }
}
