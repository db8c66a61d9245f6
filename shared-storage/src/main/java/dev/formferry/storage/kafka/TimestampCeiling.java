package dev.formferry.storage.kafka;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka refuses a record from more than an hour in its future. The refusal names the latest time that it takes, and
 * records are stamped no later from then on. Nothing is scheduled by these stamps: the values carry their own times.
 */
final class TimestampCeiling implements ProducerInterceptor<String, byte[]> {
    private static final Logger log = LoggerFactory.getLogger(TimestampCeiling.class);
    private static final Pattern ALLOWED = Pattern.compile("timestamp should be within \\[-?\\d+, (\\d{1,18})]");
    private static final long MARGIN_MS = 5_000;

    private volatile @Nullable Ceiling ceiling;

    private record Ceiling(long millis, Stopwatch sinceLearned) {
        long now() {
            return millis + sinceLearned.elapsed().toMillis() - MARGIN_MS;
        }
    }

    /**
     * Whether a record that failed like this is worth writing again at once. A record with a valid timestamp also fails
     * if another record in its batch is refused.
     */
    static boolean learnsFrom(Throwable failure) {
        String reason = Problem.reason(failure);
        return ALLOWED.matcher(reason).find() || reason.contains("it was part of a batch");
    }

    @Override
    public ProducerRecord<String, byte[]> onSend(ProducerRecord<String, byte[]> record) {
        Ceiling known = ceiling;
        if (known == null || requireNonNullElse(record.timestamp(), TimeSource.SYSTEM.millis()) <= known.now()) {
            return record;
        }
        return new ProducerRecord<>(
                record.topic(), record.partition(), known.now(), record.key(), record.value(), record.headers());
    }

    @Override
    public void onAcknowledgement(@Nullable RecordMetadata metadata, @Nullable Exception failure) {
        Matcher allowed = failure == null ? null : ALLOWED.matcher(Problem.reason(failure));
        if (allowed != null && allowed.find()) {
            if (ceiling == null) {
                log.warn("This machine's clock is far ahead of Kafka's. Mail is still sent,"
                        + " but set both clocks from a time server.");
            }
            ceiling = new Ceiling(Long.parseLong(allowed.group(1)), TimeSource.SYSTEM.stopwatch());
        }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
}
