package dev.formferry.worker;

import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Topics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Lets Kafka drop erased data from a partition that has gone quiet. Kafka never compacts the open segment, and closes that
 * segment only when a further record comes. So this class writes a record: a tombstone for an unused key.
 */
@Component
final class SegmentRoller {
    private static final String KEY = "segment-roll";
    private static final int LOOKS_PER_SEGMENT = 24;

    private final Topics topics;
    private final KafkaWatch kafka;
    private final Clock clock;
    private final KafkaClients clients;
    private final RecordWriter writer;
    private Instant lastLook = Instant.EPOCH;

    SegmentRoller(Topics topics, KafkaWatch kafka, Clock clock, KafkaClients clients, RecordWriter writer) {
        this.clients = clients;
        this.topics = topics;
        this.kafka = kafka;
        this.clock = clock;
        this.writer = writer;
    }

    /** Measures time by the wall clock, as Kafka does, and not by how long this process has run. */
    @Scheduled(initialDelay = 3, fixedDelay = 3, timeUnit = TimeUnit.SECONDS)
    void rollQuietPartitions() {
        Instant now = clock.instant();
        Duration age = kafka.health().topics().segmentAge();
        if (!kafka.isUp() || Duration.between(lastLook, now).abs().compareTo(age.dividedBy(LOOKS_PER_SEGMENT)) < 0) {
            return;
        }
        try (TopicReader reader = new TopicReader(clients)) {
            for (String topic : Stream.concat(
                            topics.compacted().stream(),
                            topics.optional().stream().filter(kafka::has))
                    .toList()) {
                reader.tail(topic, 1, last -> {
                    if (!KEY.equals(last.key())
                            && last.timestamp() < now.minus(age).toEpochMilli()) {
                        writer.write(any -> new ProducerRecord<>(topic, last.partition(), KEY, null));
                    }
                });
            }
            lastLook = now;
        }
    }
}
