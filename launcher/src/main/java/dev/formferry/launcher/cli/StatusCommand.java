package dev.formferry.launcher.cli;

import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.status.Status;
import dev.formferry.operations.status.StatusReader;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.troubles.ProbeResult;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Say whether mail is flowing and, if not, why.")
public final class StatusCommand extends ClusterCommand {
    @Override
    void run(KafkaClients clients) {
        try (StatusReader reader = new StatusReader(clients, TimeSource.SYSTEM)) {
            Status status = reader.read();
            if (json) {
                printJson(status);
            } else {
                print(status);
            }
        }
    }

    private void print(Status status) {
        out().println(status.headline());
        status.troubles().forEach(trouble -> out().println(Text.oneLine(trouble.text())));
        Optional.ofNullable(status.probe())
                .filter(ProbeResult::passed)
                .ifPresent(probe -> out().println(since(probe.at()) + " ago: " + probe.text()));
        out().println();
        printTable(List.of(
                row("Waiting", status.waiting(), oldest(status.oldestWaitingSeconds())),
                row("Retrying", status.retrying(), oldest(status.oldestRetryingSeconds())),
                row("Dead", status.dead(), "see \"formferry dead list\""),
                row("Workers", status.workers().size(), "")));
        for (Status.LiveWorker worker : status.workers()) {
            Instant paused = worker.pausedSince();
            out().println("  " + worker.name() + " at " + worker.host() + ", "
                    + Text.count(worker.partitions(), "partition")
                    + (paused == null ? "" : ", paused for " + since(paused)));
        }
    }

    private static String oldest(long seconds) {
        return "the oldest for " + Durations.describe(Duration.ofSeconds(seconds));
    }

    private static String since(Instant time) {
        return Durations.describe(Duration.between(time, TimeSource.SYSTEM.instant()));
    }
}
