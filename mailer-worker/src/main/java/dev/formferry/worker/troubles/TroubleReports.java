package dev.formferry.worker.troubles;

import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.model.text.Text;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.troubles.ReportKeys;
import dev.formferry.worker.engine.WorkerName;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Tells Kafka what holds this worker up, whenever that changes, so that the status can say why mail is not flowing. */
@Component
final class TroubleReports {
    private final String worker;
    private final List<TroubleSource> sources;
    private final KafkaWatch kafka;
    private final RecordWriter writer;
    private final Instant started;
    private final Map<String, WorkerReport> reported = new HashMap<>();

    TroubleReports(WorkerName worker, List<TroubleSource> sources, KafkaWatch kafka, RecordWriter writer, Clock clock) {
        this.worker = worker.value();
        this.sources = sources;
        this.kafka = kafka;
        this.writer = writer;
        this.started = clock.instant();
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.SECONDS)
    void reportChanges() {
        Map<String, WorkerReport> current = new HashMap<>();
        sources.stream()
                .flatMap(source -> source.troubles().stream())
                .forEach(found -> current.put(
                        ReportKeys.key(worker, found.kind(), found.subject()),
                        new WorkerReport(
                                worker,
                                requireNonNullElse(found.since(), started),
                                Text.shorten(found.text(), 1000),
                                found.relay())));
        if (current.equals(reported) || !kafka.isUp()) {
            return;
        }
        try {
            writer.write(Stream.concat(reported.keySet().stream(), current.keySet().stream())
                    .distinct()
                    .filter(key -> !Objects.equals(current.get(key), reported.get(key)))
                    .map(key -> TROUBLE_REPORT.putOrRemove(key, Optional.ofNullable(current.get(key))))
                    .toList());
            reported.clear();
            reported.putAll(current);
        } catch (Problem stopping) {
            // The status ignores the reports of a worker that is gone.
        }
    }
}
