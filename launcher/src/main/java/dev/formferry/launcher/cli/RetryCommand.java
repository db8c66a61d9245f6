package dev.formferry.launcher.cli;

import static dev.formferry.model.stored.RecordTypes.RETRY_REQUEST;

import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.Patience;
import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.status.Status;
import dev.formferry.model.status.StatusReader;
import dev.formferry.model.stored.RetryRequest;
import dev.formferry.model.time.TimeSource;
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
            if (json) {
                printJson(Map.of("requested", true));
            } else {
                out().println(
                                before.workers().isEmpty()
                                        ? "No worker is running. The next one to start will try everything at once."
                                        : "The workers are trying everything now."
                                                + " \"formferry status\" shows the result.");
            }
        }
    }
}
