package dev.formferry.launcher.cli;

import static dev.formferry.storage.records.RecordTypes.RETRY_REQUEST;

import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.status.Status;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RetryRequest;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(name = "retry", description = "Make the workers try every paused, held or retrying delivery now.")
public final class RetryCommand extends ClusterCommand {
    @Override
    void run(KafkaClients clients) {
        try (StatusReader reader = new StatusReader(clients, TimeSource.SYSTEM);
                RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
            Status before = reader.read();
            writer.write(RETRY_REQUEST.put(RecordType.ONLY, new RetryRequest(TimeSource.SYSTEM.instant())));
            report(
                    Map.of("requested", true),
                    before.workers().isEmpty()
                            ? "No worker is running. The next one to start will try everything at once."
                            : "The workers are trying everything now." + " \"formferry status\" shows the result.");
        }
    }
}
