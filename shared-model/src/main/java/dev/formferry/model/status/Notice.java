package dev.formferry.model.status;

import dev.formferry.model.kafka.Topics;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * A mail of Formferry's own that the console leaves for a worker to send.
 *
 * @param until when it is no longer worth sending
 */
public record Notice(List<String> to, String subject, String text, Instant until) {
    public static Optional<Notice> in(Map<String, String> memo) {
        return Optional.ofNullable(memo.get("until"))
                .map(until -> new Notice(
                        memo.getOrDefault("to", "").lines().toList(),
                        memo.getOrDefault("subject", ""),
                        memo.getOrDefault("text", ""),
                        Instant.parse(until)));
    }

    /** @param name a notice that still waits under the same name is replaced */
    public ProducerRecord<String, byte[]> record(Topics topics, String name) {
        return Reports.memo(
                topics,
                Reports.NOTICE + name,
                Map.of("to", String.join("\n", to), "subject", subject, "text", text, "until", until.toString()));
    }
}
