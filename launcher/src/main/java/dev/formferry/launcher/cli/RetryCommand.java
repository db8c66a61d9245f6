package dev.formferry.launcher.cli;

import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.status.Reports;
import dev.formferry.model.status.Status;
import dev.formferry.model.status.StatusReader;
import dev.formferry.model.time.TimeSource;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(name = "retry", description = "Try now whatever is paused, held or waiting for a retry.")
public final class RetryCommand extends ClusterCommand {
    @Override
    void run(Cluster cluster, DeadLetters deadLetters) {
        try (StatusReader reader = new StatusReader(cluster, deadLetters, TimeSource.SYSTEM);
                RecordWriter writer = new RecordWriter(cluster)) {
            Status before = reader.read();
            writer.write(List.of(Reports.retryRequest(cluster.topics(), TimeSource.SYSTEM.instant())));
            if (json) {
                printJson(Map.of("requested", true));
            } else {
                out().println(
                                before.workers().isEmpty()
                                        ? "No worker is running. The next one to start will try everything at once."
                                        : "The workers are trying everything now. \"formferry status\" shows what comes of it.");
            }
        }
    }
}
