package dev.formferry.worker.troubles;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.status.Status;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.kafka.KafkaWatch;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** The status as metrics. It is read when they are scraped, so it costs nothing where nobody looks. */
@Component
final class StatusGauges {
    private static final Duration FRESH = Duration.ofSeconds(2);

    private final StatusReader reader;
    private final KafkaWatch kafka;
    private final MeterRegistry meters;
    private Optional<Status> last = Optional.empty();
    private final Stopwatch sinceRead;

    StatusGauges(StatusReader reader, KafkaWatch kafka, MeterRegistry meters, TimeSource time) {
        this.sinceRead = time.overdueStopwatch();
        this.reader = reader;
        this.kafka = kafka;
        this.meters = meters;

        gauge("formferry.backlog", "Submissions that have not been tried yet", Status::waiting);
        gauge("formferry.retrying", "Deliveries that wait for another try", Status::retrying);
        gauge("formferry.dead.letters", "Deliveries that were given up", Status::dead);
        gauge(
                "formferry.oldest.waiting.seconds",
                "Age of the oldest submission in the backlog",
                Status::oldestWaitingSeconds);
        gauge(
                "formferry.workers",
                "Workers in the consumer group",
                now -> now.workers().size());
        gauge("formferry.flowing", "1 while no trouble stops mail to owners", now -> now.flowing() ? 1 : 0);
        for (Trouble.Kind kind : Trouble.Kind.values()) {
            Function<Status, Number> named = now -> now.troubles().stream().anyMatch(one -> one.kind() == kind) ? 1 : 0;
            gauge("formferry.trouble", "1 while the status names this trouble", named, "kind", kind.label());
        }
    }

    private void gauge(String name, String description, Function<Status, Number> figure, String... tags) {
        // Not zero while Kafka is away: that would read as "all is well".
        Gauge.builder(name, () -> current().map(figure).orElse(Double.NaN))
                .description(description)
                .tags(tags)
                .register(meters);
    }

    private synchronized Optional<Status> current() {
        if (sinceRead.hasRun(FRESH)) {
            try {
                last = kafka.isUp() ? Optional.of(reader.read()) : Optional.empty();
            } catch (Problem kafkaIsAway) {
                last = Optional.empty();
            }
            sinceRead.restart();
        }
        return last;
    }
}
