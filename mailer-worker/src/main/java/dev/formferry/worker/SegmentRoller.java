package dev.formferry.worker;

import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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

    private final KafkaWatch kafka;
    private final Clock clock;
    private final KafkaClients clients;
    private final RecordWriter writer;
    private Instant lastLook = Instant.EPOCH;

    SegmentRoller(KafkaWatch kafka, Clock clock, KafkaClients clients, RecordWriter writer) {
        this.clients = clients;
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
        List<String> topics = new ArrayList<>(clients.topics().compacted());
        clients.topics().optional().stream().filter(kafka::has).forEach(topics::add);
        try (TopicReader reader = new TopicReader(clients)) {
            for (String topic : topics) {
                Map<Integer, List<ConsumerRecord<String, byte[]>>> tails = new HashMap<>();
                reader.tail(
                        topic,
                        2,
                        record -> tails.computeIfAbsent(record.partition(), first -> new ArrayList<>())
                                .add(record));
                tails.forEach((partition, tail) -> {
                    if (needsRolling(tail, now, age)) {
                        writer.write(any -> new ProducerRecord<>(topic, partition, KEY, null));
                    }
                });
            }
            lastLook = now;
        }
    }

    /** Our record has closed no segment if an erasure's tombstone slipped in just before it, so it is then written once more. */
    private static boolean needsRolling(List<ConsumerRecord<String, byte[]>> tail, Instant now, Duration age) {
        ConsumerRecord<String, byte[]> last = tail.get(tail.size() - 1);
        boolean rolled = KEY.equals(last.key())
                && (tail.size() == 1 || last.timestamp() - tail.get(0).timestamp() > age.toMillis());
        return !rolled && last.timestamp() < now.minus(age).toEpochMilli();
    }
}
